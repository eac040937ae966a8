import { ByteWindow } from '../../bytes/window.js'

const MOST_BYTES = 16 * 1024

/**
 * The last bytes of a download, which the next request asks for again. Headers cannot show that two responses are of
 * the same bytes: an ETag may be weak or missing, and a redirect may lead to another file with the same one.
 */
export class Overlap {
  private readonly window = new ByteWindow()
  private length = MOST_BYTES

  /** It takes over the bytes of an `earlier` download that ended at `start`. */
  constructor(start: number, earlier?: Overlap) {
    const from = earlier?.end === start ? earlier.start : start
    this.window.restart(from)
    if (earlier && from < start) this.add(earlier.window.view(from, start))
  }

  /** Where the next request starts. */
  get start(): number {
    return Math.max(this.window.start, this.end - this.length)
  }

  /** The offset of the first byte that has not come yet. */
  get end(): number {
    return this.window.end
  }

  /** The first bytes of the object, if the download started there. */
  get head(): Uint8Array {
    return this.window.head
  }

  /** Takes the bytes of a response at `offset`. Returns the new ones, or `undefined` if the others are not as before. */
  join(bytes: Uint8Array, offset: number): Uint8Array | undefined {
    const known = this.window.view(offset, Math.min(this.end, offset + bytes.length))
    if (known.some((byte, index) => byte !== bytes[index])) return undefined
    const fresh = bytes.subarray(known.length)
    this.add(fresh)
    return fresh
  }

  /** Leaves room for new bytes on a server whose responses are short. The last one had `received` bytes. */
  fit(received: number, broughtNew: boolean): void {
    if (broughtNew) this.length = Math.min(Math.max(this.length, Math.floor(received / 2)), MOST_BYTES)
    else if (received > 0) this.length = Math.floor((this.end - this.start) / 2)
  }

  private add(bytes: Uint8Array): void {
    this.window.reserve(bytes.length, this.end - MOST_BYTES).set(bytes)
    this.window.commit(bytes.length)
  }
}
