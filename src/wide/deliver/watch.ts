import type { Codec } from '../../../encodings/codec.js'
import { deferred } from '../../../encodings/platform/index.js'
import { isLegacy } from '../../../encodings/shared/traits.js'
import type { LineList } from '../../../encodings/simd/line-list.js'
import { describeArchive, SIGNATURE_BYTES } from '../../bytes/archives.js'
import { WORD_BYTES } from '../../bytes/records.js'
import { findRecordFormat, startsWithBlock } from '../../bytes/variable-records.js'
import type { ByteWindow } from '../../bytes/window.js'
import { LineEdges } from '../../detect/signs/line-edges.js'
import type { SeenLine, Sign } from '../../detect/signs/seen-line.js'
import type { Warnings } from '../../errors/warnings.js'
import { type Settings, terminatorsOf } from '../options.js'

const legacySigns = deferred(() => import('../../detect/signs/high-bytes.js'), 'encoding')

/** CR, NEL and LF in EBCDIC. */
const LINE_END_BYTES = [0x0d, 0x15, 0x25]

/** Watches the lines for signs that valid bytes are not the text that their writer meant. It changes no line. */
export class Watch {
  private codec: Codec | undefined = undefined
  private signs: readonly Sign[] = []
  private readonly added: Sign[] = []
  private checkedRecords = false
  /** How many of the input's first bytes it has seen. */
  private headBytes = 0
  private readonly settings: Settings
  private readonly warnings: Warnings
  private readonly laterText: () => Sign | undefined

  /** `laterText` gives the sign that a guess of `'auto'` was wrong. */
  constructor(settings: Settings, warnings: Warnings, laterText: () => Sign | undefined) {
    this.laterText = laterText
    this.settings = settings
    this.warnings = warnings
  }

  /** Looks for one more sign, in any encoding but a single-byte one. Call it before the first read. */
  add(sign: Sign): void {
    this.added.push(sign)
  }

  /** Called before each run is decoded, with the encoding in force. Returns false if it needs more input. */
  prepare(codec: Codec, window: ByteWindow, offset: number): boolean {
    if (codec !== this.codec) this.use(codec)
    if (this.headBytes < SIGNATURE_BYTES && this.headBytes < window.head.length) this.lookForArchive(window.head)
    if (offset > 0 || this.checkedRecords) return true
    const { recordFormat } = this.settings
    if (recordFormat === 'V') return this.lookForBlocks(window)
    return recordFormat === undefined && codec.nelEndsLine ? this.lookForRecords(window) : true
  }

  /** The first listed line from `first` up to `end` that must be inspected; or `end`. */
  firstSuspect(list: LineList, first: number, end: number): number {
    let limit = end
    for (const sign of this.signs) limit = sign.firstSuspect(list, first, limit)
    return limit
  }

  inspect(line: SeenLine): void {
    for (const sign of this.signs) sign.inspect(line)
  }

  private lookForArchive(head: Uint8Array): void {
    const problem = describeArchive(head)
    if (problem) this.warnings.report('WARN_COMPRESSED', problem, { line: 1, offset: 0 })
    this.headBytes = head.length
  }

  private lookForBlocks(window: ByteWindow): boolean {
    const isBlocked = startsWithBlock(window.view(0, window.end), window.ended)
    const problem = "the first record is a block of records; set recordFormat to 'VB'"
    if (isBlocked) this.warnings.report('WARN_RECORDS', problem, { line: 1, offset: 0 })
    this.checkedRecords = isBlocked !== undefined
    return this.checkedRecords
  }

  private lookForRecords(window: ByteWindow): boolean {
    const start = window.view(0, window.end)
    // A finished line does not wait, unless it starts with a byte that only a descriptor would.
    const isLine = start.length < WORD_BYTES && start[0] >= 0x0d && start.some((byte) => LINE_END_BYTES.includes(byte))
    const format = findRecordFormat(start, window.ended || isLine || (window.stalled && start.length > 0))
    if (format) {
      const problem = 'the input starts with record descriptor words, whose bytes are being read as text'
      this.warnings.report('WARN_RECORDS', `${problem}; set recordFormat to '${format}'`, { line: 1, offset: 0 })
    }
    this.checkedRecords = format !== undefined
    return this.checkedRecords
  }

  private use(codec: Codec): void {
    const { settings, warnings } = this
    const terminators = terminatorsOf(settings, codec)
    const edges = new LineEdges(codec, terminators, settings, warnings)
    // Detection has weighed the bytes outside ASCII itself.
    const isNamed = typeof settings.encoding === 'object'
    const highBytes =
      isNamed && isLegacy(codec) ? new (legacySigns().HighBytes)(codec, terminators, warnings) : undefined
    const added = codec.singleByte ? [] : this.added
    this.signs = [edges, highBytes ?? this.laterText(), ...added].filter((sign) => sign !== undefined)
    this.codec = codec
  }
}
