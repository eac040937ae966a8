import type { EncodingEntry } from './entry.js'
import { keyOf, labelsOf } from './labels.js'
import { editDistance } from './nearest.js'

/**
 * The label that `key` is probably a slip for, if one is near. It must have the same digits, since pages whose numbers
 * are alike have nothing in common.
 */
export function suggestLabel(key: string, entries: readonly EncodingEntry[]): string | undefined {
  const digits = key.replace(/\D/g, '')
  let best: string | undefined
  let fewest = Math.floor(key.length / 3) + 1
  for (const label of entries.flatMap(labelsOf)) {
    const candidate = keyOf(label)
    if (candidate.replace(/\D/g, '') !== digits) continue
    const edits = editDistance(key, candidate)
    if (edits >= fewest) continue
    best = label
    fewest = edits
  }
  return best
}
