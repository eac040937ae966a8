import { deferred } from '../../encodings/platform/index.js'
import { Backlog } from '../lines/backlog.js'
import { readRange, type Source } from '../lines/source.js'
import type { Task } from '../lines/task.js'

const gunzip = deferred(() => import('./gunzip.js'))

/** RFC 1952, 2.3.1: ID1 and ID2. */
const GZIP_MAGIC = [0x1f, 0x8b]

/** Asks for a byte at a time, so that a short first line on a live pipe does not wait. */
export function* startsAsGzip(source: Source): Task<boolean> {
  for (const [offset, byte] of GZIP_MAGIC.entries()) {
    if ((yield* readRange(source, offset, 1))[0] !== byte) return false
  }
  return true
}

/** The unpacked bytes of gzip data, and any other as it is. A caller cannot know which, so a stream starts at 0. */
export function* unpack(source: Source, name: string | undefined): Task<Source> {
  const backlog = new Backlog(source)
  if (yield* startsAsGzip(backlog)) return gunzip().gunzipSource(backlog.rest(), name)
  return { ...backlog.rest(), startsAtZero: source.size === undefined }
}
