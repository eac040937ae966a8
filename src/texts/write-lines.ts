import { checkBoolean, mustBe } from '../errors/checks.js'
import { Warnings } from '../errors/warnings.js'
import { has } from '../lines/input.js'
import { type Layout, LineWriter } from '../write/line-writer.js'
import type { EncodeOptions, WriteSettings } from '../write/options.js'
import { Writer } from '../write/writer.js'
import { batchesOf, checkLines, type LineSupply, type Lines, openLines } from './line-batches.js'
import { Outbox } from './outbox.js'
import { prepareWriter } from './prepare-writer.js'

/** The options of `writeLines`. */
export interface WriteLinesOptions extends EncodeOptions, Layout {
  /** Adds to the file at a path, in place of replacing it. */
  append?: boolean | undefined
}

/** A web `WritableStream`, under the types of Node or of the DOM. */
export interface WebWritable {
  getWriter(): {
    readonly closed?: Promise<unknown>
    write(chunk: Uint8Array): Promise<void>
    close(): Promise<void>
    abort(reason?: unknown): Promise<void>
    releaseLock(): void
  }
}

/** A destination that is open. */
export interface Sink {
  /** Resolves when the destination can take more. It may keep the bytes. */
  send(bytes: Uint8Array): Promise<void>
  /** Present where the lines go after other text. Makes ready for the first line, and says how the text goes on. */
  resume?(): Promise<Continuation>
}

/** How to go on from the end of a text. */
export interface Continuation {
  readonly settings: WriteSettings
  readonly offset: number
  /** The shift state there. */
  readonly state: number
}

/** Where lines go. */
export interface Destination {
  readonly name?: string
  /**
   * Lets `produce` send all the bytes, and then ends the output; or, if that fails, marks the output as failed. If the
   * destination fails, this does not wait for `produce`.
   */
  fill(produce: (sink: Sink) => Promise<void>, settings: WriteSettings): Promise<void>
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
  const layout = typeof options === 'string' ? {} : options
  const { name } = destination
  if (checkBoolean('append', layout.append ?? false) && name === undefined) {
    const problem = 'append has no effect on a stream; pass the path of the file'
    new Warnings(settings.onWarning, '<output>').report('WARN_OPTION', problem)
  }
  const outbox = new Outbox()
  const createWriter = ({ settings, ...start }: Continuation): LineWriter =>
    new LineWriter(new Writer(settings, outbox.put, name, start), settings, layout)
  // This checks the layout, before the destination is touched.
  let writer = createWriter({ settings, offset: 0, state: 0 })
  let supply: LineSupply | undefined

  const produce = async ({ send, resume }: Sink): Promise<void> => {
    const flush = async (): Promise<void> => {
      for (const bytes of outbox.take()) await send(bytes)
    }
    // A BOM is then the destination's to write.
    if (resume) outbox.take()
    try {
      supply = openLines(lines)
      let next = 1
      for await (const batch of batchesOf(supply, layout.recordLength)) {
        if (resume && next === 1 && batch.length > 0) writer = createWriter(await resume())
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
    supply.close(false)
    supply = undefined
    writer.end()
    await flush()
  }
  await destination.fill(produce, settings).finally(() => supply?.close(true))
}

/** `others` names the destinations that a caller has tried already, for the error. */
export function webDestination(stream: unknown, others = ''): Destination {
  if (!has(stream, 'getWriter')) throw mustBe('the destination', `${others}a web WritableStream`, stream)
  return {
    async fill(produce) {
      const writer = (stream as WebWritable).getWriter()
      try {
        const produced = produce({ send: (bytes) => writer.write(bytes) })
        await Promise.race([produced, writer.closed?.then(() => produced) ?? produced])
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
