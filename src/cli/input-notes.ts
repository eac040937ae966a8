import { isAscii } from 'node:buffer'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import { describeArchive, SIGNATURE_BYTES } from '../bytes/archives.js'
import { findDesignation } from '../detect/ascii-probe.js'
import { detectEncoding } from '../detect/detect-encoding.js'
import { codedError } from '../errors/coded-error.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import type { WideReader } from '../wide/reader.js'
import { advise } from './advice.js'

/** An escape sequence may be cut by the end of a read, so this many bytes are searched again. */
const OVERLAP_BYTES = 2

/** What the command adds to a reader's warnings: notes on a guess, a BOM and ISO 2022 escapes, and the refusal of an archive. */
export class InputNotes {
  readonly reader: WideReader
  private readonly note: (message: string) => void
  /** The bytes before this offset have been looked at. */
  private seen: number
  /** The end of the first read that held more than ASCII. */
  private nonAsciiEnd = Infinity
  private toldOfEscape = false
  private toldGuess = false
  private toldOfMark = false

  constructor(reader: WideReader, note: (message: string) => void) {
    this.reader = reader
    this.note = note
    this.seen = reader.window.start
  }

  /** Call this before the reader decodes what has been read. Throws for an archive, unless an encoding was named. */
  beforeDecoding(): void {
    const { window, settings } = this.reader
    const isAsked = this.seen < SIGNATURE_BYTES && typeof settings.encoding !== 'object'
    const archive = isAsked ? describeArchive(window.head) : undefined
    if (archive !== undefined) throw codedError('EFTYPE', `${settings.path}: ${archive}`)
  }

  afterDecoding(): void {
    const { window, choice } = this.reader
    if (choice.confidence < 1 && !this.toldGuess) {
      this.toldGuess = true
      this.note(`guessed ${choice.codec.name} (confidence ${choice.confidence.toFixed(2)}); if that is wrong, use -e`)
    }
    if (choice.bomLength > 0 && !this.toldOfMark) this.tellOfMark()
    if (this.seen === window.end) return
    const fresh = window.view(Math.max(window.start, this.seen - OVERLAP_BYTES), window.end)
    this.seen = window.end
    if (this.nonAsciiEnd === Infinity && !isAscii(fresh)) this.nonAsciiEnd = window.end
    if (!this.toldOfEscape && this.reader.warnings.wants('WARN_COMPRESSED')) this.lookForEscapes(fresh)
  }

  advise(error: IllegalSequenceError): string {
    return advise(error, this.reader, this.nonAsciiEnd <= this.reader.window.start)
  }

  /** In Latin-1, for one, the bytes of a mark are also text. */
  private tellOfMark(): void {
    const { choice, settings } = this.reader
    const { encoding } = settings
    const { name, unitBytes } = choice.codec
    this.toldOfMark = true
    if (typeof encoding !== 'object' || encoding.codec.name === name) return
    if (encoding.eitherOrder && encoding.codec.unitBytes === unitBytes) return
    const advice = 'to read it as text, use --no-bom, or --keep-bom in convert'
    this.note(`read as ${name}, since a byte order mark overrules ${encoding.codec.name}; ${advice}`)
  }

  private lookForEscapes(fresh: Uint8Array): void {
    const { choice } = this.reader
    const { codec } = choice
    if (choice.undecided || !codec.stateless || !hasByteUnits(codec) || codec.nelEndsLine) return
    const index = findDesignation(fresh)
    if (index < 0) return
    this.toldOfEscape = true
    const { encoding } = detectEncoding(fresh.subarray(index))
    const likely = encoding?.startsWith('ISO-2022') ? encoding.toLowerCase() : 'auto'
    const offset = this.seen - fresh.length + index
    this.note(`byte ${offset} starts an ISO 2022 escape sequence, which ${codec.name} takes for text; try -e ${likely}`)
  }
}
