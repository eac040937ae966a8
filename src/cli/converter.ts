import type { Codec } from '../../encodings/codec.js'
import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import type { PieceReader } from '../wide/piece-reader.js'
import { checkEncoder, type Encoded, encodeText, type TextPlace, type WritePolicy } from '../write/text-writer.js'
import type { Output } from './output.js'

/** How text goes out. */
export interface Target {
  readonly codec: Codec
  /** The bytes that go before the text. */
  readonly bom: Uint8Array
  /** The terminator that every line gets, or `undefined` to keep its own. */
  readonly eol: string | undefined
  readonly policy: WritePolicy
}

type InputPlace = Omit<TextPlace, 'offset' | 'state'>

const TERMINATORS = /\r\n?|\n/g
const TERMINATORS_WITH_NEL = /\r\n?|[\n\u0085]/g

/** Moves text from readers to an output in another encoding, a block at a time. */
export class Converter {
  /** The characters that the target lacks and the policy dealt with. */
  lacking = 0
  private state = 0
  private offset: number
  private readonly target: Target
  private readonly output: Output

  constructor(target: Target, output: Output) {
    this.target = target
    this.output = output
    this.offset = target.bom.length
    output.write(target.bom)
  }

  /** Writes all the text that the reader has at hand. Before an error it writes all that precedes it, as iconv does. */
  drain(reader: PieceReader): undefined {
    const inRecords = reader.settings.recordLength !== undefined
    for (;;) {
      const line = reader.lineCount + 1
      const column = reader.columnsTaken + 1
      let text: string | undefined
      try {
        text = inRecords ? reader.next() : reader.nextBlock()
      } catch (error) {
        this.write(reader.takePartial(), reader, line, column)
        throw error
      }
      if (text === undefined) return void this.output.flush()
      this.write(inRecords ? text + (this.target.eol ?? '') : text, reader, line, column)
    }
  }

  /** Returns to the initial shift state. */
  finish(): void {
    this.output.write(checkEncoder(this.target.codec).encode('', this.state, true).bytes)
    this.output.flush()
  }

  /** `line` and `column` are the place of the text in the input. */
  private write(text: string, { settings, choice }: PieceReader, line: number, column: number): void {
    const { eol, policy } = this.target
    const inRecords = settings.recordLength !== undefined
    const terminators = choice.codec.nelEndsLine ? TERMINATORS_WITH_NEL : TERMINATORS
    const block = eol === undefined || inRecords ? text : text.replace(terminators, eol)
    const place = { path: settings.path, line, column, terminators: inRecords ? null : terminators }
    const whole = this.encode(block, place, policy)
    if (policy !== 'skip-line' || whole.replaced === 0) this.emit(whole)
    else for (const one of inRecords ? [block] : linesOf(block, terminators)) this.writeUnlessLacking(one, place)
  }

  private writeUnlessLacking(line: string, place: InputPlace): void {
    const encoded = this.encode(line, place, 'omit')
    if (encoded.replaced === 0) this.emit(encoded)
    else this.lacking += encoded.replaced
  }

  private encode(text: string, place: InputPlace, policy: WritePolicy): Encoded {
    const { target, offset, state } = this
    // The bytes are written out before any codec is used again.
    const lent = target.codec === utf8 ? lendUtf8(text) : undefined
    if (lent) return { chunks: [lent], state, replaced: 0 }
    return encodeText(target.codec, text, policy === 'skip-line' ? 'omit' : policy, { ...place, offset, state })
  }

  private emit(encoded: Encoded): void {
    for (const chunk of encoded.chunks) {
      this.output.write(chunk)
      this.offset += chunk.length
    }
    this.state = encoded.state
    this.lacking += encoded.replaced
    if ('error' in encoded) throw encoded.error
  }
}

function* linesOf(text: string, terminators: RegExp): Generator<string> {
  let start = 0
  for (const { index, 0: terminator } of text.matchAll(terminators)) {
    yield text.slice(start, index + terminator.length)
    start = index + terminator.length
  }
  yield text.slice(start)
}
