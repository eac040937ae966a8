import type { Kernel } from './kernel.js'
import { WINDOW } from './layout.js'
import { kernelFor, wantsFastPath } from './switch.js'

/** Follows the last index of a list. It is above the length of any string. */
export const END_OF_LIST = 2 ** 30 - 1

/**
 * Every place in a text at which one of a few strings starts, in order. A call of `indexOf` costs as much as decoding a
 * short line, so where each string is one low code unit, the kernel lists them all at once.
 */
export class IndexList {
  /** The indexes, and then `END_OF_LIST`. */
  indexes = Int32Array.of(END_OF_LIST)
  count = 0
  private readonly sought: readonly string[]
  private readonly units: readonly number[] | undefined

  constructor(sought: readonly string[]) {
    this.sought = sought
    const suitsKernel = sought.length > 0 && sought.length <= 3 && sought.every(isLowUnit)
    if (suitsKernel) this.units = [0, 1, 2].map((i) => sought[i % sought.length].charCodeAt(0))
  }

  fill(text: string): void {
    const { units } = this
    // Towards loading the kernel, a search counts for no more than one byte that is decoded.
    const kernel = units !== undefined && wantsFastPath(text.length) ? kernelFor(1) : null
    this.count = 0
    if (kernel && units) this.fillByKernel(kernel, text, units)
    else this.fillPlainly(text)
    this.indexes[this.count] = END_OF_LIST
  }

  private fillByKernel(kernel: Kernel, text: string, units: readonly number[]): void {
    for (let base = 0; base < text.length; base += WINDOW) {
      const found = kernel.listIndexes(text.slice(base, base + WINDOW), base, units)
      this.makeRoom(found.length)
      this.indexes.set(found, this.count)
      this.count += found.length
    }
  }

  private fillPlainly(text: string): void {
    let inOrder = true
    for (const sought of this.sought) {
      const before = this.count
      for (let index = text.indexOf(sought); index >= 0; index = text.indexOf(sought, index + 1)) {
        this.makeRoom(1)
        this.indexes[this.count++] = index
      }
      inOrder &&= before === 0 || before === this.count
    }
    if (!inOrder) this.indexes.subarray(0, this.count).sort()
  }

  private makeRoom(more: number): void {
    if (this.count + more < this.indexes.length) return
    const indexes = new Int32Array(2 * (this.count + more))
    indexes.set(this.indexes)
    this.indexes = indexes
  }
}

function isLowUnit(text: string): boolean {
  return text.length === 1 && text > '\0' && text < '\xff'
}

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
