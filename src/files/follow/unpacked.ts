import { constants, gunzipSync } from 'node:zlib'
import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import { codedError, codeOf } from '../../errors/coded-error.js'
import { Backlog } from '../../sources/backlog.js'
import { copyInto, readRange, type Source } from '../../sources/source.js'
import { done, type Task } from '../../sources/task.js'
import { gunzipSource } from '../gunzip.js'

/** Less than a backlog keeps. */
const STEP_BACK_BYTES = 512 * 1024
/** Node cannot inflate step by step without waiting, so the sync reader holds a whole archive's text. */
const MAX_SYNC_BYTES = 128 * 1024 * 1024
/** Enough packed bytes for the start of the text. */
const PACKED_HEAD_BYTES = 4096

/** The text of a gzip file, at any offset. Its size is that of the text so far. It does not own `packed`. */
export function unpacked(packed: Source, size: number, name: string, async: boolean): Source {
  return async ? inSteps(packed, name) : atOnce(packed, size)
}

/** A long way back is a new start. */
function inSteps(packed: Source, name: string): Source {
  const start = (): Backlog => new Backlog(gunzipSource({ read: packed.read }, name))
  let backlog = start()
  let reach = 0
  return {
    *read(target, offset) {
      if (offset < reach - STEP_BACK_BYTES && offset + target.length > HEAD_BYTES) {
        yield* backlog.close()
        backlog = start()
        reach = 0
      }
      reach = Math.max(reach, offset)
      return yield* backlog.read(target, offset)
    },
    size: () => backlog.size(),
    close: () => backlog.close(),
  }
}

function atOnce(packed: Source, size: number): Source {
  let head: Uint8Array | undefined
  let whole: Uint8Array | undefined
  function* unpackWhole(): Task<Uint8Array> {
    try {
      if (size <= MAX_SYNC_BYTES)
        return gunzipSync(yield* readRange(packed, 0, size), { maxOutputLength: MAX_SYNC_BYTES })
    } catch (error) {
      if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE') throw error
    }
    throw codedError('Z_MEM_ERROR', `readLinesSync unpacks ${MAX_SYNC_BYTES} bytes at most; use readLines`)
  }
  return {
    *read(target, offset) {
      head ??= gunzipSync(yield* readRange(packed, 0, PACKED_HEAD_BYTES), { finishFlush: constants.Z_SYNC_FLUSH })
      if (offset < head.length) return copyInto(target, head.subarray(offset))
      whole ??= yield* unpackWhole()
      return copyInto(target, whole.subarray(offset))
    },
    size: () => done((whole ?? head)?.length ?? 0),
  }
}
