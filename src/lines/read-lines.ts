import { ifLoaded } from '../../encodings/platform/index.js'
import { AsyncReader, type LineReader } from './async-reader.js'
import { createFeed, createSupply } from './create-feed.js'
import { Feed } from './feed.js'
import { type ByteSource, recognise, type SyncByteSource } from './input.js'
import { LoadingSupply } from './loading-supply.js'
import { type AsyncLineOptions, type LineOptions, resolveLineOptions } from './options.js'
import type { Supply } from './supply.js'
import { type SyncLineReader, SyncReader } from './sync-reader.js'

/** The options that can name an encoding which has yet to be fetched. */
const NO_ENCODINGS = { encoding: undefined, fallback: undefined, candidates: undefined, from: undefined }

/**
 * Reads lines without blocking. Nothing is opened or read before the first `next()`.
 *
 * ```ts
 * for await (const line of readLines(response, { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function readLines(source: ByteSource, options: AsyncLineOptions = {}): LineReader {
  const input = recognise(source, true)
  const make = (given = options): Supply => createSupply(input, resolveLineOptions(given), true)
  const supply = ifLoaded(make) ?? new LoadingSupply(make, make({ ...options, ...NO_ENCODINGS }))
  return new AsyncReader(new Feed(supply, true), options.signal)
}

/**
 * Reads lines, blocking where it must. Nothing is opened or read before the first `next()`.
 *
 * ```ts
 * for (const line of readLinesSync(bytes, { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function readLinesSync(source: SyncByteSource, options: LineOptions = {}): SyncLineReader {
  const settings = resolveLineOptions(options)
  return new SyncReader(createFeed(recognise(source, false), settings, false))
}
