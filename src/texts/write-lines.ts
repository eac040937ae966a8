import { mustBe } from '../errors/checks.js'
import { has } from '../lines/input.js'
import { type Layout, LineWriter } from '../write/line-writer.js'
import type { EncodeOptions } from '../write/options.js'
import { Writer } from '../write/writer.js'
import { batchesOf, checkLines, type Lines } from './line-batches.js'
import { Outbox } from './outbox.js'
import { prepareWriter } from './prepare-writer.js'

/** The options of `writeLines`. */
export interface WriteLinesOptions extends EncodeOptions, Layout {}

/** A web `WritableStream`, under the types of Node or of the DOM. */
export interface WebWritable {
  getWriter(): {
    write(chunk: Uint8Array): Promise<void>
    close(): Promise<void>
    abort(reason?: unknown): Promise<void>
    releaseLock(): void
  }
}

/** Resolves when the destination has taken the bytes, which it may keep. */
type Send = (bytes: Uint8Array) => Promise<void>

/** Where lines go. */
export interface Destination {
  readonly name?: string
  /** Lets `produce` send all the bytes, and then ends the output; or, if that fails, marks the output as failed. */
  fill(produce: (send: Send) => Promise<void>): Promise<void>
}

/**
 * Writes lines or records to a web stream, and closes it. After an error it writes the lines before, and aborts it.
 *
 * ```ts
 * await writeLines(await handle.createWritable(), rows, { encoding: 'shift_jis', newline: '\r\n' })
 * ```
 */
export async function writeLines(
  destination: WebWritable,
  lines: Lines,
  options: string | WriteLinesOptions = {},
): Promise<void> {
  await writeLinesTo(webDestination(destination), lines, options)
}

export async function writeLinesTo(
  destination: Destination,
  lines: Lines,
  options: string | WriteLinesOptions,
): Promise<void> {
  checkLines(lines)
  const settings = await prepareWriter(options)()
  const outbox = new Outbox()
  const layout = typeof options === 'string' ? {} : options
  const writer = new LineWriter(new Writer(settings, outbox.put, destination.name), settings, layout)
  await destination.fill(async (send) => {
    const flush = async (): Promise<void> => {
      for (const bytes of outbox.take()) await send(bytes)
    }
    try {
      let next = 1
      for await (const batch of batchesOf(lines)) {
        writer.write(batch, next)
        next += batch.length
        await flush()
      }
    } catch (error) {
      writer.end()
      // The first failure is the one to report.
      await flush().catch(() => {})
      throw error
    }
    writer.end()
    await flush()
  })
}

/** `others` names the destinations that a caller has tried already, for the error. */
export function webDestination(stream: unknown, others = ''): Destination {
  if (!has(stream, 'getWriter')) throw mustBe('the destination', `${others}a web WritableStream`, stream)
  return {
    async fill(produce) {
      const writer = (stream as WebWritable).getWriter()
      try {
        await produce((bytes) => writer.write(bytes))
        await writer.close()
      } catch (error) {
        await writer.abort(error).catch(() => {})
        throw error
      } finally {
        writer.releaseLock()
      }
    },
  }
}
