import { parse } from 'node:path'

/** What the name of a rotated file says. */
export interface RotatedName {
  /** The name around the stamp. Files that one rotator has made share it. */
  readonly scheme: string
  /** The number or date that the rotation added. */
  readonly stamp: string
  readonly counter: number | undefined
  /** The extension of a compressed file. */
  readonly packing: string | undefined
  /** Such a name may as well be another log's, as `worker-2.log` beside `worker.log` is. */
  readonly doubtful: boolean
}

const PACKING = /\.(gz|bz2|xz|zst|lz4|lz|lzo|lzma|br|zip|Z)$/
const STAMP = /^[._-]\d[\d._:T-]*Z?$/
const COUNTER = /^\d{1,5}$/
const DATE_IN_NAME = /[._-]\d[\d._:T-]{5,}(?<=\d)Z?/

/** Reads a name such as `app.log.1`, `app.log.2.gz` or `app-2026-01-31.log`, for the log `app.log`. */
export function parseRotatedName(name: string, logName: string): RotatedName | undefined {
  const packing = PACKING.exec(name)?.[1]
  const plain = name.replace(PACKING, '')
  if (plain === logName) return { scheme: plain, stamp: '', counter: undefined, packing, doubtful: true }
  const { name: stem, ext } = parse(logName)
  for (const [start, end] of [
    [logName, ''],
    [stem, ext],
  ]) {
    const added = plain.slice(start.length, plain.length - end.length)
    if (!plain.startsWith(start) || !plain.endsWith(end) || !STAMP.test(added)) continue
    const stamp = added.slice(1)
    const counter = COUNTER.test(stamp) ? Number(stamp) : undefined
    const scheme = `${start}${added[0]}${counter === undefined ? '<date>' : '<count>'}${end}`
    return { scheme, stamp, counter, packing, doubtful: counter !== undefined && end !== '' }
  }
  return undefined
}

/** The log that a link's target stands for, where the link is moved on from one dated file to the next. */
export function withoutDate(name: string): string {
  return name.replace(DATE_IN_NAME, '')
}
