import type { Codec } from '../../../encodings/codec.js'
import { deferred, ifLoaded } from '../../../encodings/platform/index.js'
import type { StandIns } from '../../../encodings/shared/marks.js'
import { allowsEscape, hasByteUnits } from '../../../encodings/shared/traits.js'
import type { ByteWindow } from '../../bytes/window.js'
import { toHex } from '../../errors/coded-error.js'
import type { IllegalSequenceError } from '../../errors/illegal-sequence.js'
import { checkReplacement, ESCAPE_BASE } from '../../errors/policy.js'
import type { Cursor } from '../cursor.js'
import { type BadSequence, NO_STAND_INS, UNJUDGED } from '../decode/damage.js'
import { hasRecords, hasUsualLines, type Settings, terminatorsOf } from '../options.js'
import type { FallbackLines } from './fallback-lines.js'

const fallbackLines = deferred(() => import('./fallback-lines.js'), 'encoding')

/** A message shows no more bytes than this. */
const SHOWN_BYTES = 16

/** The error policy, and the second try of a line in the fallback encoding. */
export class Recovery {
  /** Whether the line is being read again in the fallback encoding, or that has failed. */
  private stage: 'first' | 'fallback' | 'failed' = 'first'
  private known: { readonly codec: Codec; readonly standIns: StandIns } | undefined = undefined
  private fallbackLines: FallbackLines | undefined = undefined
  private readonly settings: Settings
  private readonly window: ByteWindow

  constructor(settings: Settings, window: ByteWindow) {
    this.settings = settings
    this.window = window
  }

  /** The fallback encoding, while the line is being read in it. */
  get codec(): Codec | undefined {
    return this.stage === 'fallback' ? this.settings.fallback : undefined
  }

  /** What the decoder may write for the bad sequences of an encoding, since {@link replace} would give the same. */
  standInsFor(codec: Codec): StandIns {
    const { onInvalid, fallback } = this.settings
    if (this.stage === 'fallback' || (onInvalid === 'throw' && fallback === undefined)) return NO_STAND_INS
    if (codec !== this.known?.codec) this.known = { codec, standIns: findStandIns(this.settings, codec) }
    return this.stage === 'failed' ? { ...this.known.standIns, coversLine: false } : this.known.standIns
  }

  /** The line at the cursor in a fallback of several bytes a character, where it need not be read again for that. */
  fallbackLine(cursor: Cursor): string | undefined {
    const { fallback } = this.settings
    if (fallback === undefined || fallback.singleByte || this.stage !== 'first') return undefined
    this.fallbackLines ??= ifLoaded(() => new (fallbackLines().FallbackLines)(this.settings, this.window))
    return this.fallbackLines?.lineAt(cursor)
  }

  /** Whether the line must be read again: in a fallback of several bytes a character, or in its own after that failed. */
  startsOver(bad: BadSequence): boolean {
    const fallback = this.fallbackFor(bad)
    if (fallback === undefined || fallback.singleByte || this.stage === 'failed') return false
    this.stage = this.stage === 'first' ? 'fallback' : 'failed'
    return true
  }

  /** Returns the text that stands for a bad sequence, returns `null` to drop its line, or throws. */
  replace(bad: BadSequence, toError: () => IllegalSequenceError): string | null {
    const { onInvalid, replacement } = this.settings
    const fallback = this.fallbackFor(bad)
    if (fallback?.singleByte) {
      const { status, text } = fallback.decode(this.bytesOf(bad), 0, true)
      if (status === 'done') return text
    }
    if (onInvalid === 'replace') return replacement
    if (onInvalid === 'skip-line') return null
    if (typeof onInvalid === 'function') return checkReplacement(onInvalid(toError()))
    // A BOM or detection may have chosen an encoding in which bytes cannot be escaped.
    if (onInvalid === 'throw' || !allowsEscape(bad.codec)) throw toError()
    return this.bytesOf(bad).reduce((text, byte) => text + String.fromCharCode(ESCAPE_BASE + byte), '')
  }

  /** The reader leaves the line, or starts on it afresh. */
  reset(): void {
    this.stage = 'first'
  }

  /** Lends the bytes of a bad sequence. */
  bytesOf({ offset, length }: Pick<BadSequence, 'offset' | 'length'>): Uint8Array {
    return this.window.view(offset, offset + length)
  }

  /** `recordEnd` is where a short record should have ended. */
  describe(bad: BadSequence, recordEnd = 0): string {
    const { codec, length, offset, kind } = bad
    if (kind === 'short record') {
      return `short last record at byte ${offset}: the input ends after ${length} of its ${recordEnd - offset} bytes`
    }
    const hex = toHex(this.bytesOf(bad).subarray(0, SHOWN_BYTES)) + (length > SHOWN_BYTES ? ' …' : '')
    const state = codec.stateless ? '' : ` (shift state: ${codec.describeState?.(bad.state) ?? bad.state})`
    const found = `${codec.name} sequence ${hex} at byte ${offset}${state}`
    if (kind === 'illegal') return `invalid ${found}`
    return `incomplete ${found}: the ${hasRecords(this.settings) ? 'record' : 'input'} ends inside a character`
  }

  private fallbackFor(bad: BadSequence): Codec | undefined {
    return bad.kind === 'short record' || !hasByteUnits(bad.codec) ? undefined : this.settings.fallback
  }
}

/** A stand-in ends no line and is no litter. One that would look like either in the text is left unjudged. */
function findStandIns(settings: Settings, codec: Codec): StandIns {
  const { onInvalid, replacement } = settings
  const fallback = hasByteUnits(codec) ? settings.fallback : undefined
  const special = `\0\n\r\ufeff${terminatorsOf(settings, codec).join('')}`
  const perByte = new Uint16Array(256)
  let whole = onInvalid === 'throw' ? 0 : UNJUDGED
  if (fallback?.singleByte) {
    for (let byte = 0; byte < perByte.length; byte++) {
      const { text } = fallback.decode(Uint8Array.of(byte), 0, true)
      if (text.length === 1 && !special.includes(text)) perByte[byte] = text.charCodeAt(0)
    }
  } else if (fallback !== undefined) whole = UNJUDGED
  else if (onInvalid === 'replace' && !special.includes(replacement)) whole = replacement.charCodeAt(0)
  else if (onInvalid === 'escape' && allowsEscape(codec)) perByte.set(perByte.map((_, byte) => ESCAPE_BASE + byte))
  // Such a fallback reads a line again at its first bad sequence. Only in a line that is cut would the others count.
  const coversLine = !!fallback && !fallback.singleByte && hasUsualLines(settings) && settings.onOverflow === 'throw'
  return { perByte, whole, coversLine }
}
