import { concat, isAscii, latin1Text } from '../../encodings/platform/index.js'

/** No judgement rests on more bytes than this. */
export const SAMPLE_BYTES = 64 * 1024

/** The start of an input is kept, since binary data shows there. */
const HEAD_BYTES = 1024
/** So is this much ASCII on each side of any other byte. */
const REACH_BYTES = 64
const STRIDE_BYTES = 4096
const EXCERPT_BYTES = 2048

/** A byte below the digits is never part of a longer character, in any ASCII-compatible encoding without shifts. */
const FIRST_TRAIL_BYTE = 0x30
const SPACE = 0x20

/** Gathers the start of an input and its first stretches that are not ASCII, however far apart they lie. */
export class Sampler {
  private readonly kept = new Uint8Array(SAMPLE_BYTES)
  private length = 0
  /** How many more bytes are kept whatever they are. */
  private due = HEAD_BYTES
  /** The last bytes that were passed over. */
  private passed: Uint8Array = new Uint8Array(0)

  get sample(): Uint8Array {
    return this.kept.subarray(0, this.length)
  }

  get full(): boolean {
    return this.length === SAMPLE_BYTES
  }

  /** Takes the next bytes. The sample does not depend on how they are cut. */
  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && !this.full; at++) {
      if (this.due === 0) at = this.passAscii(bytes, at)
      if (at === bytes.length || this.full) return
      this.due = Math.max(this.due - 1, bytes[at] < 0x80 ? 0 : REACH_BYTES)
      this.kept[this.length++] = bytes[at]
    }
  }

  /** Returns the index of the next byte outside ASCII, and keeps what leads up to it. */
  private passAscii(bytes: Uint8Array, from: number): number {
    let at = from
    while (at + STRIDE_BYTES <= bytes.length && isAscii(bytes.subarray(at, at + STRIDE_BYTES))) at += STRIDE_BYTES
    while (at < bytes.length && bytes[at] < 0x80) at++
    this.passed = concat([this.passed, bytes.subarray(Math.max(from, at - REACH_BYTES), at)]).subarray(-REACH_BYTES)
    if (at === bytes.length) return at
    const lead = this.passed.subarray(0, SAMPLE_BYTES - this.length)
    this.kept.set(lead, this.length)
    this.length += lead.length
    this.passed = new Uint8Array(0)
    return at
  }
}

/** Shortens a long input to what a {@link Sampler} keeps of it. */
export function takeSample(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= SAMPLE_BYTES) return bytes
  const sampler = new Sampler()
  sampler.add(bytes)
  return sampler.sample
}

/**
 * The words of a sample that are not ASCII, which are all that its readings differ in. Each comes once, since a word
 * that a log repeats is no new evidence. When there are enough, only a word with a new byte value is added.
 */
export function takeWords(sample: Uint8Array): Uint8Array[] {
  const words = new Map<string, Uint8Array>()
  const seen = new Uint8Array(256)
  let length = 0
  for (let start = 0, end = 0; start < sample.length && length < 2 * EXCERPT_BYTES; start = end + 1) {
    let telling = false
    let novel = false
    for (end = start; end < sample.length && sample[end] >= FIRST_TRAIL_BYTE; end++) {
      if (sample[end] < 0x80) continue
      telling = true
      novel ||= seen[sample[end]] === 0
      seen[sample[end]] = 1
    }
    if (!telling || (length >= EXCERPT_BYTES && !novel)) continue
    const key = latin1Text(sample, start, end)
    if (words.has(key)) continue
    // A last word that nothing ends may be cut inside a character, so nothing may follow it here either.
    const word = concat([sample.subarray(start, end), new Uint8Array(end < sample.length ? [SPACE] : [])])
    words.set(key, word.subarray(0, 2 * EXCERPT_BYTES - length))
    length += word.length
  }
  return [...words.values()]
}
