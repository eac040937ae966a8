import { AsyncReader, type LineReader } from '../lines/async-reader.js'
import { type AsyncLineOptions, type LineOptions, resolveLineOptions } from '../lines/options.js'
import { type SyncLineReader, SyncReader } from '../lines/sync-reader.js'
import { createNodeDriver, type LineSource, type SyncLineSource } from './input.js'

/**
 * Reads lines without blocking. Nothing is opened or read before the first `next()`.
 *
 * ```ts
 * for await (const line of readLines('orders.csv', { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function readLines(source: LineSource, options: AsyncLineOptions = {}): LineReader {
  const settings = resolveLineOptions(options)
  return new AsyncReader(createNodeDriver(source, settings, true), options.signal)
}

/**
 * Reads lines, blocking where it must. Nothing is opened or read before the first `next()`.
 *
 * ```ts
 * for (const line of readLinesSync('orders.csv', { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function readLinesSync(source: SyncLineSource, options: LineOptions = {}): SyncLineReader {
  const settings = resolveLineOptions(options)
  return new SyncReader(createNodeDriver(source, settings, false))
}
