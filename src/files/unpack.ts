import { deferred } from '../../encodings/platform/index.js'
import { Backlog } from '../sources/backlog.js'
import { type Source, startsAsGzip } from '../sources/source.js'
import type { Task } from '../sources/task.js'

const gunzip = deferred(() => import('./gunzip.js'))

/** The unpacked bytes of gzip data, and any other as it is. A caller cannot know which, so a stream starts at 0. */
export function* unpack(source: Source, name: string | undefined): Task<Source> {
  const backlog = new Backlog(source)
  if (yield* startsAsGzip(backlog)) return gunzip().gunzipSource(backlog.rest(), name)
  return { ...backlog.rest(), startsAtZero: source.size === undefined }
}
