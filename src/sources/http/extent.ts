// What the head of a response says of its body. The sections are those of RFC 9110.
import { retryAfter } from './backoff.js'
import { isPassingStatus, rangeError, Setback, statusError } from './errors.js'

/** The body is the bytes from `start` up to `end` of an object of `size` bytes. */
export interface Extent {
  readonly start: number
  readonly end: number
  readonly size: number
  readonly version?: string
}

export const EMPTY: Extent = { start: 0, end: 0, size: 0 }
/** The codings that `fetch` may undo. It leaves a body alone if its list has any other. */
const UNDONE = /^(x-gzip|gzip|deflate|br|zstd)$/i
const AS_A_STREAM = 'to read it from its start, pass the response of fetch to readLines'

/** Throws unless the response holds the byte at `offset`, or shows that the object ends before that. */
export function readExtent(name: string, response: Response, offset: number): Extent | 'past the end' {
  const { status, headers } = response
  if (status === 416 && readSize(headers) !== undefined) return readSize(headers) === 0 ? EMPTY : 'past the end'
  if (isPassingStatus(status)) throw new Setback(statusError(name, status), retryAfter(headers))
  if (status !== 200 && status !== 206) throw statusError(name, status)
  // Ranges count the coded bytes (14.1.2), but `fetch` gives the decoded ones.
  const coding = headers.get('content-encoding')
  if (coding?.match(/[^\s,]+/g)?.every((one) => UNDONE.test(one))) {
    throw rangeError(name, `the server sends it with Content-Encoding: ${coding}, so it has no ranges; ${AS_A_STREAM}`)
  }
  const range = isPart(response) ? readPart(name, response, offset) : readWhole(name, headers)
  return range.size === 0 ? EMPTY : { ...range, version: readVersion(headers) }
}

/** The size of the whole object, as `Content-Range` tells it. */
export function readSize(headers: Headers): number | undefined {
  const size = /\/(\d+)$/.exec(headers.get('content-range') ?? '')?.[1]
  return size === undefined ? undefined : Number(size)
}

/** Whether the response is the whole object, with no word of its size. */
export function lacksSize(response: Response): boolean {
  return response.status === 200 && !isPart(response) && readLength(response.headers) === undefined
}

/** Some servers honour `Range`, and answer 200 all the same. */
function isPart({ status, headers }: Response): boolean {
  return status === 206 || headers.has('content-range')
}

/** A server may ignore `Range` (14.2). */
function readWhole(name: string, headers: Headers): Extent {
  const size = readLength(headers)
  if (size !== undefined) return { start: 0, end: size, size }
  throw rangeError(name, `the server ignores Range, and does not tell the size; ${AS_A_STREAM}`)
}

function readPart(name: string, { headers, type }: Response, offset: number): Extent {
  const field = headers.get('content-range')
  if (field === null) {
    const advice = type === 'cors' ? '; its CORS rules need Access-Control-Expose-Headers: Content-Range, ETag' : ''
    throw rangeError(name, `the server sent a range with no Content-Range${advice}`)
  }
  if (field.endsWith('/0')) return EMPTY
  if (field.endsWith('/*')) throw rangeError(name, `the server does not tell the size; ${AS_A_STREAM}`)
  const [start, last, size] = /^bytes (\d+)-(\d+)\/(\d+)$/i.exec(field)?.slice(1).map(Number) ?? []
  const end = last + 1
  const length = readLength(headers) ?? end - start
  if (start <= offset && offset < end && end <= size && length === end - start) return { start, end, size }
  const sent = `Content-Range: ${field}${Number.isNaN(length) ? '' : ` with ${length} bytes`}`
  throw rangeError(name, `the server was asked for the bytes from ${offset}, and sent a wrong range (${sent})`)
}

function readLength(headers: Headers): number | undefined {
  const field = headers.get('content-length') ?? ''
  return /^\d+$/.test(field) ? Number(field) : undefined
}

/** A weak ETag may stay the same when the bytes change (8.8.1), so the date has a say beside it. */
function readVersion(headers: Headers): string | undefined {
  const tag = headers.get('etag')
  if (tag && !tag.startsWith('W/')) return tag
  return [tag, headers.get('last-modified')].filter(Boolean).join(', ') || undefined
}
