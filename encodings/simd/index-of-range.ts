import { WINDOW } from './layout.js'
import { kernelFor, wantsFastPath } from './switch.js'

/** The index of the first code unit from `first` to `last` at or after `from`, or -1. `first` is below 256. */
export function indexOfRange(text: string, from: number, first: number, last: number): number {
  const kernel = text.length <= WINDOW && wantsFastPath(text.length - from) ? kernelFor(1) : null
  if (kernel) return kernel.indexOfRange(text, from, first, last)
  for (let index = from; index < text.length; index++) {
    const unit = text.charCodeAt(index)
    if (unit >= first && unit <= last) return index
  }
  return -1
}
