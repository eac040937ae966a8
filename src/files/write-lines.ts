import type { Writable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { invalidArgument, show } from '../errors/checks.js'
import { has } from '../lines/input.js'
import type { Lines } from '../texts/line-batches.js'
import {
  type Destination,
  type WebWritable,
  type WriteLinesOptions,
  webDestination,
  writeLinesTo,
} from '../texts/write-lines.js'
import { appendToFile } from './append-file.js'
import { findTarget } from './destination.js'
import { isUrl } from './input.js'
import { streamDestination } from './node-writable.js'
import { replaceFile } from './replace-file.js'
import { refuseUrl } from './url-as-path.js'
import { writeFully } from './write-fully.js'

/** A path or file URL, or a stream of either kind. */
export type LineDestination = string | URL | NodeJS.WritableStream | WebWritable

/**
 * Writes lines or records. A path is replaced only if all goes well, or is added to under `append`. A stream gets
 * backpressure, and is ended; after an error it gets the lines before, and is destroyed.
 *
 * ```ts
 * await writeLines('orders.csv', rows, { encoding: 'shift_jis', newline: '\r\n' })
 * ```
 */
export async function writeLines(
  destination: LineDestination,
  lines: Lines,
  options: string | WriteLinesOptions = {},
): Promise<void> {
  await writeLinesTo(
    recogniseDestination(destination, typeof options === 'string' ? { encoding: options } : options),
    lines,
    options,
  )
}

function recogniseDestination(value: unknown, options: WriteLinesOptions): Destination {
  if (typeof value === 'string') return fileDestination(value, options)
  if (isUrl(value)) return fileDestination(fileURLToPath(value.href), options)
  if (has(value, 'write') && has(value, 'end') && has(value, 'on'))
    return streamDestination(value as unknown as Writable)
  return webDestination(value, 'a path, a Node Writable or ')
}

function fileDestination(path: string, options: WriteLinesOptions): Destination {
  return {
    name: path,
    fill(produce, settings) {
      refuseUrl(path)
      refuseFlags(options)
      const target = options.append ? findTarget(path) : undefined
      if (target && target.stats?.isFile() !== false) return appendToFile(path, target, options, settings, produce)
      const write = async (fd: number): Promise<boolean> => {
        await produce({ send: (bytes) => writeFully(fd, bytes) })
        return true
      }
      return replaceFile(path, write, undefined, settings.onWarning)
    },
  }
}

/** These are options of `node:fs`, and of Python's `open`. To pass over one would replace a file that its caller means to keep. */
function refuseFlags(options: object): void {
  for (const name of ['flag', 'flags', 'mode']) {
    const value = (options as Record<string, unknown>)[name] ?? 'w'
    // A mode of digits is one of permissions.
    if (value === 'w' || (name === 'mode' && !/^[arx]/.test(String(value)))) continue
    throw invalidArgument(
      `writeLines does not take ${name}: ${show(value)}; it replaces a file, or adds to it with append: true`,
    )
  }
}
