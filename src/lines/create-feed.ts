import { invalidArgument } from '../errors/checks.js'
import { Feed } from './feed.js'
import type { Input } from './input.js'
import { startAtLast } from './last-lines.js'
import type { LineSettings } from './options.js'
import { SourceSupply } from './source-supply.js'
import type { Supply } from './supply.js'

export function createFeed(input: Input, settings: LineSettings, async: boolean): Feed {
  return new Feed(createSupply(input, settings, async), async)
}

/** Checks all that can be checked without I/O. Nothing is opened or read yet. */
export function createSupply(input: Input, given: LineSettings, async: boolean): Supply {
  const settings = { ...given, path: given.path ?? input.name }
  if (settings.decompress && input.unpack === undefined) {
    const others = async
      ? "elsewhere, pipe the bytes through new DecompressionStream('gzip')"
      : 'for a synchronous read, pass the result of zlib.gunzipSync'
    throw invalidArgument(`decompress works only in Node's readLines and createLineStream; ${others}`)
  }
  if (!settings.follow) return supplyToEnd(input, settings, async)
  if (input.follow === undefined) throw invalidArgument('follow needs a file: a path, a descriptor or a FileHandle')
  return input.follow(settings, async)
}

/** The supply of an input that is not followed. */
export function supplyToEnd(input: Input, settings: LineSettings, async: boolean): Supply {
  const startsAtLast = settings.last !== undefined && settings.from === undefined
  return new SourceSupply(input, settings, async, startsAtLast ? startAtLast : undefined)
}
