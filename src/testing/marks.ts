import type { Trial } from './trial.js'

// Chunks as one list, of bytes and marks for the cuts between them, so that an edit can treat both alike.

const CUT = -1

export function toMarks(chunks: readonly Uint8Array[]): number[] {
  return chunks.flatMap((chunk, i) => (i === 0 ? [...chunk] : [CUT, ...chunk]))
}

export function toChunks(marks: readonly number[]): Uint8Array[] {
  const chunks: number[][] = [[]]
  for (const mark of marks) {
    if (mark === CUT) chunks.push([])
    else chunks[chunks.length - 1].push(mark)
  }
  return chunks.map((chunk) => Buffer.from(chunk))
}

/** The marks of a trial, in one list for each sequence. */
export function marksByStep(trial: Trial): number[][] {
  const starts = new Set(trial.steps.map(({ start }) => start))
  const lists: number[][] = [[]]
  let offset = 0
  for (const mark of toMarks(trial.chunks)) {
    if (mark !== CUT && starts.has(offset++)) lists.push([])
    lists[lists.length - 1].push(mark)
  }
  return lists
}

/** Takes out the bytes from `start` up to `end`, and may put others in their place. */
export interface Edit {
  readonly start: number
  readonly end: number
  readonly insert?: readonly number[]
}

/** The chunks after some edits, with the cuts kept. */
export function edited(chunks: readonly Uint8Array[], edits: readonly Edit[]): Uint8Array[] {
  const removed = new Set<number>()
  for (const { start, end } of edits) for (let offset = start; offset < end; offset++) removed.add(offset)
  const inserted = new Map(edits.flatMap(({ start, insert }) => (insert ? [[start, insert]] : [])))
  const marks = [...(inserted.get(0) ?? [])]
  let offset = 0
  for (const mark of toMarks(chunks)) {
    if (mark === CUT || !removed.has(offset++)) marks.push(mark)
    if (mark !== CUT) marks.push(...(inserted.get(offset) ?? []))
  }
  return toChunks(marks)
}
