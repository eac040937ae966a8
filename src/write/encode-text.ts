import type { EncodeResult } from '../../encodings/codec.js'
import { deferred } from '../../encodings/platform/index.js'
import { ByteBuilder } from '../../encodings/shared/byte-builder.js'
import { isLowSurrogate, isSurrogate } from '../../encodings/shared/surrogates.js'
import { allowsEscape } from '../../encodings/shared/traits.js'
import { PACKED_WINDOW } from '../../encodings/simd/layout.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { checkReplacement, ESCAPE_BASE } from '../errors/policy.js'
import { isUnicode } from './encoder.js'
import { findFit, isUnassignedC1 } from './fit.js'
import type { Rules } from './options.js'
import { type Origin, type Place, placeAfter } from './place.js'
import { lastSequenceStart } from './sequences.js'
import { type Progress, spellingsFor } from './spellings.js'
import { hasFraction } from './transliterate.js'
import { describeLack, showCharacter } from './wording.js'

const smallerSets = deferred(() => import('../../encodings/shared/smaller-sets.js'), 'encoding')

/** No combining sequence is longer. */
const NEAR_UNITS = 64

/** Where a piece of text stands, in its source and in the output. */
export interface Context {
  readonly origin: Origin
  readonly place: Place
  /** The offset of its first byte. */
  readonly offset: number
  /** The encoder's shift state there. */
  readonly state: number
  /** The caller writes all of the text or none, so an error's checkpoint is at its start, and not at the character. */
  readonly isAtomic?: boolean
  /** The bytes may not be used as they are, so encoding fails where it would warn or call the user's function. */
  readonly isTrial?: boolean
}

export interface Encoded {
  readonly bytes: Uint8Array
  readonly state: number
  /** The characters that the error policy replaced or left out. */
  readonly replaced: number
  /** Under `'list'`, where those are in the text. */
  readonly lacking?: readonly number[]
  /** Set if encoding stopped at a character. `bytes` then hold the text before it. */
  readonly failure?: { readonly error: unknown }
}

/**
 * Encodes text by the rules. It changes nothing but the warnings, so a caller can still write all of the text or none.
 * It has no lines to drop, so `'skip-line'` fails here.
 */
export function encodeText(rules: Rules, given: string, context: Context): Encoded {
  const subset = rules.smallerSet && smallerSets().SUBSETS[rules.smallerSet]
  const text = subset?.equivalent && rules.fit !== 'exact' ? given.replaceAll(...subset.equivalent) : given
  const { status, bytes, state } = plainEncoder(rules, context).encode(text, context.state, false)
  return status === 'done' ? { bytes, state, replaced: 0 } : new Pass(rules, text, context).run()
}

function isWatched({ smallerSet }: Rules, { origin }: Context): boolean {
  return smallerSet !== undefined && origin.warnings.wants('WARN_BEYOND_LABEL')
}

/** An encoder that stops at each character that needs a fit, the error policy or a warning. */
function plainEncoder(rules: Rules, context: Context): Pick<Rules['codec'], 'encode'> {
  const { smallerSet, codec } = rules
  return smallerSet && isWatched(rules, context) ? smallerSets().SUBSETS[smallerSet].encoder() : codec
}

/** The bytes of a whole text, if no character of it needs a fit, the error policy or a warning. */
export function encodePlain({ codec, smallerSet }: Rules, text: string): Uint8Array | undefined {
  const encoder = smallerSet === undefined ? codec : smallerSets().SUBSETS[smallerSet].encoder()
  const { status, bytes } = encoder.encode(text, 0, true)
  return status === 'done' ? bytes : undefined
}

/** The length of the text without the end whose bytes depend on what follows. */
export function settledLength({ codec, fit }: Rules, text: string): number {
  const last = text.charCodeAt(text.length - 1)
  const end = isSurrogate(last) && !isLowSurrogate(last) ? text.length - 1 : text.length
  // Half a pair may turn out to be a mark, so the sequence before it waits too.
  const cut = fit === 'exact' || isUnicode(codec) ? end : lastSequenceStart(text.slice(0, end))
  if (codec.joinsNext === undefined) return cut
  return codec.joinsNext(text.slice(0, cut)) ? cut - 1 : cut
}

/** Why a trial failed. Nobody sees it, so it need not say where. */
const GIVEN_UP = Symbol('given up')

/**
 * Encodes a text in which some character needs a fit, the error policy or a warning. Each cluster is worked out once,
 * and is written from the remembered spellings after that.
 */
class Pass implements Progress {
  readonly text: string
  readonly out: ByteBuilder
  readonly lacking: number[] | undefined
  index = 0
  state: number
  replaced = 0
  private readonly rules: Rules
  private readonly context: Context
  /** The cluster in hand took a warning or the user's function, so the next one like it must be worked out too. */
  private isSpecial = false
  /** The codec would probably stop in the next window, as it has done in the text or in the window before. */
  private wasDense = true
  /** The last place that was worked out, so that many errors still take one pass over the text. */
  private known: { readonly index: number; readonly place: Place }

  constructor(rules: Rules, text: string, context: Context) {
    this.rules = rules
    this.text = text
    this.context = context
    this.out = new ByteBuilder(Math.ceil(text.length * (rules.codec.singleByte ? 1.25 : 2)))
    this.state = context.state
    this.lacking = rules.onInvalid === 'list' ? [] : undefined
    this.known = { index: 0, place: context.place }
  }

  run(): Encoded {
    let failure: Encoded['failure']
    try {
      while (this.index < this.text.length) this.writeWindow()
    } catch (error) {
      failure = { error }
    }
    return { bytes: this.out.finish(), state: this.state, replaced: this.replaced, lacking: this.lacking, failure }
  }

  private writeWindow(): void {
    const { rules, text, index, context, replaced } = this
    let piece = text.slice(index, index + PACKED_WINDOW)
    if (index + piece.length < text.length) piece = piece.slice(0, settledLength(rules, piece))
    // The codec is faster where it has every character.
    const plain = this.wasDense ? undefined : plainEncoder(rules, context).encode(piece, this.state, false)
    if (plain?.status === 'done') this.advance(plain, piece.length)
    else this.writeClusters(index + piece.length)
    this.wasDense = this.replaced > replaced
  }

  private writeClusters(end: number): void {
    const { rules, text, out } = this
    let spellings = spellingsFor(rules, isWatched(rules, this.context))
    for (spellings.replay(this, end); this.index < end; spellings.replay(this, end)) {
      const { index, state, replaced } = this
      const { count } = out
      const after = spellings.clusterEnd(text, index)
      this.isSpecial = false
      while (this.index < after) this.step(after)
      if (this.replaced > replaced) this.lacking?.push(after - 1)

      const cluster = text.slice(index, after)
      if (this.isSpecial) spellings = spellingsFor(rules, isWatched(rules, this.context))
      else if (rules.fit !== 'transliterate' || !hasFraction(cluster)) {
        const bytes = out.bytes.subarray(count, out.count)
        spellings.remember(cluster, state, { bytes, state: this.state, replaced: this.replaced - replaced })
      }
    }
  }

  /** Writes as far as `end`, or past the first character that the encoding lacks. */
  private step(end: number): void {
    const { rules, text, index } = this
    const piece = text.slice(index, end)
    const result = rules.codec.encode(piece, this.state, false)
    const stop = index + result.read
    const { partial } = this.context.place
    const fitted = result.status === 'done' ? undefined : findFit(rules.codec, rules.fit, text, stop, index, partial)
    // A fit takes in the base of a mark, whose bytes are then not wanted.
    const before = piece.slice(0, (fitted?.start ?? stop) - index)
    this.put(before, before.length, before.length === result.read ? result : undefined)
    if (fitted) this.put(fitted.text, fitted.end - fitted.start)
    else if (result.status !== 'done' && !this.putControl()) this.applyPolicy()
  }

  private applyPolicy(): void {
    const { codec, onInvalid } = this.rules
    if (onInvalid === 'escape' && allowsEscape(codec) && this.putEscape()) return
    const character = String.fromCodePoint(this.text.codePointAt(this.index) as number)
    let choices: string[] = []
    if (onInvalid === 'omit' || onInvalid === 'list') choices = ['']
    else if (onInvalid === 'replace') choices = ['\ufffd', '?']
    else if (typeof onInvalid === 'function') choices = [checkReplacement(onInvalid(this.toError(character))) ?? '']
    if (typeof onInvalid === 'function') this.isSpecial = true
    const replacement = choices.find((text) => codec.encode(text, this.state, false).status === 'done')
    if (replacement === undefined) throw this.toError(character)
    this.put(replacement, character.length)
    this.replaced++
  }

  /** Writes a C1 control as its own byte, where a fit allows that. Returns whether it did. */
  private putControl(): boolean {
    const unit = this.text.charCodeAt(this.index)
    if (this.rules.fit === 'exact' || !isUnassignedC1(this.rules.codec, unit)) return false
    this.out.push(unit)
    this.index++
    return true
  }

  /** Writes the byte that an escape stands for. Returns whether there was one. */
  private putEscape(): boolean {
    const unit = this.text.charCodeAt(this.index)
    if (unit >> 8 !== ESCAPE_BASE >> 8) return false
    this.out.push(unit)
    this.index++
    return true
  }

  /** Writes `piece`, which the encoding has, for the next `units` code units of the text. */
  private put(piece: string, units: number, result = this.rules.codec.encode(piece, this.state, false)): void {
    this.watchLabel(piece)
    this.advance(result, units)
  }

  private advance(result: EncodeResult, units: number): void {
    this.out.pushAll(result.bytes)
    this.state = result.state
    this.index += units
  }

  private watchLabel(piece: string): void {
    const { smallerSet, codec } = this.rules
    const { warnings } = this.context.origin
    if (smallerSet === undefined || !warnings.wants('WARN_BEYOND_LABEL')) return
    const { encoder, largerLabel } = smallerSets().SUBSETS[smallerSet]
    const { status, read, bytes } = encoder().encode(piece)
    if (status === 'done') return
    if (this.context.isTrial) throw GIVEN_UP
    this.isSpecial = true
    const shown = showCharacter(String.fromCodePoint(piece.codePointAt(read) as number))
    const problem = `${shown} is not in ${smallerSet}, which the label names, so a strict reader will refuse it`
    const advice = `it is written in an extension of ${codec.name}; if the reader has that, use the label '${largerLabel}'`
    const place = { line: this.placeAt(this.index + read).line, offset: this.offset + bytes.length }
    warnings.report('WARN_BEYOND_LABEL', `${problem}; ${advice}`, place)
  }

  private get offset(): number {
    return this.context.offset + this.out.count
  }

  private placeAt(index: number): Place {
    const { known, text, context } = this
    const from = index < known.index ? { index: 0, place: context.place } : known
    this.known = { index, place: placeAfter(from.place, text.slice(from.index, index), context.origin.terminators) }
    return this.known.place
  }

  private toError(character: string): IllegalSequenceError {
    if (this.context.isTrial) throw GIVEN_UP
    const { rules, text, index, offset, state } = this
    const place = this.placeAt(index)
    const encoding = rules.codec.name
    const stop = this.context.isAtomic ? this.context : { offset, place, state }
    // The base of a mark may have come with the text before.
    const before = index < NEAR_UNITS ? this.context.place.partial.slice(-NEAR_UNITS) : ''
    const problem = describeLack(rules, before + text.slice(0, index + NEAR_UNITS), before.length + index)
    return new IllegalSequenceError(problem, {
      ...place,
      encoding,
      offset,
      bytes: new Uint8Array(0),
      incomplete: false,
      state,
      checkpoint: { version: 1, offset: stop.offset, line: stop.place.line - 1, encoding, state: stop.state },
      path: this.context.origin.path,
      character,
    })
  }
}
