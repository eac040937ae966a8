import { AsyncReader, type LineReader } from './async-reader.js'
import { createFeed } from './create-feed.js'
import { type ByteSource, recognise, type SyncByteSource } from './input.js'
import { type AsyncLineOptions, type LineOptions, resolveLineOptions } from './options.js'
import { type SyncLineReader, SyncReader } from './sync-reader.js'

/**
 * Reads lines without blocking. Nothing is opened or read before the first `next()`.
 *
 * ```ts
 * for await (const line of readLines(response, { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function readLines(source: ByteSource, options: AsyncLineOptions = {}): LineReader {
  const settings = resolveLineOptions(options)
  return new AsyncReader(createFeed(recognise(source, true), settings, true), options.signal)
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
