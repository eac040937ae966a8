import { fillerToEnd } from '../lines/create-driver.js'
import type { Filler } from '../lines/driver.js'
import { ready } from '../lines/input.js'
import type { LineSettings } from '../lines/options.js'
import { type Source, startsAsGzip } from '../sources/source.js'
import type { Task } from '../sources/task.js'
import { unpack } from './unpack.js'

/** A pipe or an archive ends even if it is followed. Gives a filler that owns such a source, or else `undefined`. */
export function* fillerThatEnds(source: Source, settings: LineSettings, async: boolean): Task<Filler | undefined> {
  const ends = source.size === undefined || (settings.decompress && (yield* startsAsGzip(source)))
  return ends ? fillerToEnd({ ...ready(source), unpack }, { ...settings, follow: false }, async) : undefined
}
