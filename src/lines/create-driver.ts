import { deferred } from '../../encodings/platform/index.js'
import { invalidArgument } from '../errors/checks.js'
import { Driver, type Filler } from './driver.js'
import type { Input } from './input.js'
import type { LineSettings } from './options.js'
import { findLast } from './seek/find-last.js'
import { SourceFiller } from './source-filler.js'

const backwards = deferred(() => import('./seek/reverse.js'), 'encoding')

export function createDriver(input: Input, settings: LineSettings, async: boolean): Driver {
  return new Driver(createFiller(input, settings, async), async)
}

/** Checks all that can be checked without I/O. Nothing is opened or read yet. */
export function createFiller(input: Input, given: LineSettings, async: boolean): Filler {
  const settings = { ...given, path: given.path ?? input.name }
  if (settings.reverse) return new (backwards().ReverseFiller)(input, settings, async)
  if (settings.decompress && input.unpack === undefined) {
    const others = async
      ? "elsewhere, pipe the bytes through new DecompressionStream('gzip')"
      : 'for a synchronous read, pass the result of zlib.gunzipSync'
    throw invalidArgument(`decompress works only in Node's readLines and createLineStream; ${others}`)
  }
  const filler = settings.follow ? input.follow?.(settings, async) : fillerToEnd(input, settings, async)
  if (filler === undefined) throw invalidArgument('follow needs a file: a path, a descriptor or a FileHandle')
  return filler
}

/** The filler of an input that is not followed. */
export function fillerToEnd(input: Input, settings: LineSettings, async: boolean): Filler {
  const startsAtLast = settings.last !== undefined && settings.from === undefined
  return new SourceFiller(input, settings, async, startsAtLast ? findLast : undefined)
}
