import { supplyToEnd } from '../lines/create-feed.js'
import { ready } from '../lines/input.js'
import type { LineSettings } from '../lines/options.js'
import type { Source } from '../lines/source.js'
import type { Supply } from '../lines/supply.js'
import type { Task } from '../lines/task.js'
import { startsAsGzip, unpack } from './unpack.js'

/** A pipe or an archive ends even if it is followed. Gives a supply that owns such a source, or else `undefined`. */
export function* supplyThatEnds(source: Source, settings: LineSettings, async: boolean): Task<Supply | undefined> {
  const ends = source.size === undefined || (settings.decompress && (yield* startsAsGzip(source)))
  return ends ? supplyToEnd({ ...ready(source), unpack }, { ...settings, follow: false }, async) : undefined
}
