import { ifLoaded } from '../../encodings/platform/index.js'
import { AsyncReader, type LineReader } from './async-reader.js'
import { createDriver, createFiller } from './create-driver.js'
import type { Filler } from './driver.js'
import { Driver } from './driver.js'
import { type ByteSource, recognise, type SyncByteSource } from './input.js'
import { type AsyncLineOptions, type LineOptions, resolveLineOptions } from './options.js'
import { type SyncLineReader, SyncReader } from './sync-reader.js'

/** The options that can call for an encoding, or another part, which has yet to be fetched. */
const NO_ENCODINGS = {
  encoding: undefined,
  fallback: undefined,
  candidates: undefined,
  from: undefined,
  reverse: undefined,
}

/**
 * Reads lines without blocking. Nothing is opened or read before the first `next()`.
 *
 * ```ts
 * for await (const line of readLines(response, { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function readLines(source: ByteSource, options: AsyncLineOptions = {}): LineReader {
  const input = recognise(source, true)
  const make = (given = options): Filler => createFiller(input, resolveLineOptions(given), true)
  const filler = ifLoaded(make)
  const driver = filler ? new Driver(filler, true) : new Driver(make({ ...options, ...NO_ENCODINGS }), true, make)
  return new AsyncReader(driver, options.signal)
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
  return new SyncReader(createDriver(recognise(source, false), settings, false))
}
