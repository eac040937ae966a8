/** Bytes that wait to be written. A byte leaves only once a write has taken it, so a retry loses and repeats nothing. */
export class OutputBuffer {
  private buffer: Uint8Array = new Uint8Array(0)
  private start = 0
  private end = 0

  get length(): number {
    return this.end - this.start
  }

  append(bytes: Uint8Array): void {
    if (this.end + bytes.length > this.buffer.length) {
      const waiting = this.buffer.subarray(this.start, this.end)
      const needed = waiting.length + bytes.length
      if (2 * needed > this.buffer.length) this.buffer = new Uint8Array(2 * needed)
      this.buffer.set(waiting)
      this.start = 0
      this.end = waiting.length
    }
    this.buffer.set(bytes, this.end)
    this.end += bytes.length
  }

  /** Gives the bytes to `write`, which returns how many it took, until `leave` remain. `write` may throw. */
  drain(write: (bytes: Uint8Array) => number, leave = 0): void {
    while (this.length > leave) this.start += write(this.buffer.subarray(this.start, this.end - leave))
    if (this.length === 0) this.clear()
  }

  /** Takes back the last `count` bytes. */
  retract(count: number): void {
    this.end -= count
  }

  clear(): void {
    this.start = 0
    this.end = 0
  }
}
