type ReadAt = (target: Uint8Array, offset: number) => Promise<number>

/** Keeps one read under way while the last one is being decoded. */
export class ReadAhead {
  private spare: Uint8Array = new Uint8Array(0)
  private next: { readonly offset: number; readonly count: Promise<number> } | undefined
  private readonly readAt: ReadAt

  constructor(readAt: ReadAt) {
    this.readAt = readAt
  }

  async read(target: Uint8Array, offset: number): Promise<number> {
    const { next } = this
    this.next = undefined
    let count = (await next?.count) ?? 0
    if (count > 0 && next?.offset === offset && count <= target.length) target.set(this.spare.subarray(0, count))
    else count = await this.readAt(target, offset)
    if (count === target.length) {
      if (this.spare.length !== count) this.spare = Buffer.allocUnsafeSlow(count)
      // A failure counts as no bytes, so the read is repeated when it is due, and reports the failure then.
      this.next = { offset: offset + count, count: this.readAt(this.spare, offset + count).catch(() => 0) }
    }
    return count
  }

  async settle(): Promise<void> {
    await this.next?.count
  }
}
