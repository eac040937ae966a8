import { concat } from '../../encodings/platform/index.js'

/** Gathers what a writer emits, until it can be handed on as one chunk. */
export class Outbox {
  private parts: Uint8Array[] = []

  readonly put = (bytes: Uint8Array): void => void this.parts.push(bytes)

  /** One chunk, or none. */
  take(): Uint8Array[] {
    const { parts } = this
    this.parts = []
    return parts.length > 1 ? [concat(parts)] : parts
  }
}
