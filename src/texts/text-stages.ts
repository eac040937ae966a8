// What the streams of text do, whether they are Node's or the web's.
import { ifLoaded, whenLoaded } from '../../encodings/platform/index.js'
import { mustBe } from '../errors/checks.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { createDriver } from '../lines/create-driver.js'
import type { Take } from '../lines/driver.js'
import { recognise } from '../lines/input.js'
import { AsyncRunner } from '../sources/task.js'
import { takePartial } from '../wide/blocks.js'
import type { WideReader } from '../wide/reader.js'
import type { EncodeOptions } from '../write/options.js'
import { Writer } from '../write/writer.js'
import { type DecodeOptions, nextText, resolveDecodeOptions } from './decode.js'
import type { Inbox } from './inbox.js'
import { Outbox } from './outbox.js'
import { prepareWriter } from './prepare-writer.js'

/** The text of the chunks that come to an inbox. All that precedes an error comes before it. */
export function decodeStage(inbox: Inbox, options: string | DecodeOptions): AsyncIterator<string> {
  const checked = ifLoaded(() => resolveDecodeOptions(options))
  async function* texts(): AsyncGenerator<string> {
    const settings = checked ?? (await whenLoaded(() => resolveDecodeOptions(options)))
    const driver = createDriver(recognise(inbox, true), settings, true)
    const runner = new AsyncRunner()
    const take = textTaker()
    for (;;) {
      const text = await runner.run(driver.pull(take))
      if (text === undefined) return
      yield text
    }
  }
  return texts()
}

/** The bytes of the strings that come to an inbox. All that precedes an error comes before it. */
export function encodeStage(inbox: Inbox<string>, options: string | EncodeOptions): AsyncIterator<Uint8Array> {
  const prepare = prepareWriter(options)
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const outbox = new Outbox()
    const writer = new Writer(await prepare(), outbox.put)
    try {
      for await (const text of inbox) {
        if (typeof text !== 'string') throw mustBe('a chunk to encode', 'a string (decode bytes first)', text)
        writer.write(text)
        yield* outbox.take()
      }
      writer.end()
    } finally {
      yield* outbox.take()
    }
  }
  return chunks()
}

/** Takes text as soon as it is certain, with no wait for the end of its line. */
function textTaker(): Take<string> {
  /** The code units of the reader's unfinished line that have been handed on. */
  let shown = 0
  let failure: IllegalSequenceError | undefined
  const nextBlock = (reader: WideReader): string | undefined => {
    if (failure) throw failure
    try {
      return nextText(reader)
    } catch (error) {
      if (!(error instanceof IllegalSequenceError)) throw error
      failure = error
      return takePartial(reader)
    }
  }
  return (reader) => {
    for (;;) {
      const block = nextBlock(reader)
      const text = (block ?? certainText(reader)).slice(shown)
      shown = block === undefined ? shown + text.length : 0
      if (text !== '') return text
      if (block === undefined) return undefined
    }
  }
}

/** The unfinished line, unless an option may yet drop it or read it again. */
function certainText({ settings, line }: WideReader): string {
  const { encoding, onInvalid, fallback, tidy } = settings
  const mayChange = encoding === 'auto' || onInvalid === 'skip-line' || typeof onInvalid === 'function'
  return mayChange || tidy || (fallback && !fallback.singleByte) ? '' : (line?.text ?? '')
}
