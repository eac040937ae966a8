import { deferred } from '../../encodings/platform/index.js'
import { Backlog } from '../sources/backlog.js'
import { type Source, startsAsGzip } from '../sources/source.js'
import { mayStop, type Task } from '../sources/task.js'

const gunzip = deferred(() => import('./gunzip.js'))

/** The unpacked bytes of gzip data, and any other as it is. A caller cannot know which, so a stream starts at 0. */
export function* unpack(source: Source, name: string | undefined): Task<Source> {
  const backlog = new Backlog(source)
  const isGzip = yield* startsAsGzip(backlog)
  const rest = backlog.rest()
  if (!isGzip) return { ...rest, startsAtZero: source.size === undefined }
  return source.size ? rereading(rest, name) : gunzip().gunzipSource(rest, name)
}

/** The unpacked bytes of an archive that seeks. To go back, it unpacks the archive again. */
function rereading(archive: Source, name: string | undefined): Source {
  const open = (): Source => gunzip().gunzipSource({ ...archive, close: undefined }, name)
  let unpacked = open()
  let position = 0
  return {
    startsAtZero: true,
    rereads: true,
    *read(target, offset) {
      if (offset < position) {
        yield* unpacked.close?.() ?? []
        unpacked = open()
        position = 0
      }
      for (;;) {
        const ahead = offset - position
        yield* mayStop()
        const count = yield* unpacked.read(ahead > 0 ? target.subarray(0, ahead) : target, position)
        position += count
        if (ahead === 0 || count === 0) return count
      }
    },
    *close() {
      yield* unpacked.close?.() ?? []
      yield* archive.close?.() ?? []
    },
  }
}
