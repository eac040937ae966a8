import { concat, isAscii } from '../../encodings/platform/index.js'

/** No judgement rests on more bytes than this. */
export const SAMPLE_BYTES = 64 * 1024

/** The start of an input is kept, since binary data shows there. */
const HEAD_BYTES = 1024
/** So is this much ASCII on each side of any other byte. */
const REACH_BYTES = 64
const STRIDE_BYTES = 4096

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
