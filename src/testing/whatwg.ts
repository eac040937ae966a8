import type { Codec } from '../../encodings/codec.js'
import { followsBom, getEncoding } from '../../encodings/registry.js'
import { singleByteCodec } from '../../encodings/single-byte/single-byte.js'
import { decodeChunks } from './session.js'
import { readStep, readSteps, type Step, textOf } from './structure/steps.js'
import type { DecoderSubject } from './subject.js'

// Where the WHATWG Encoding Standard and the built-in codecs differ, and both are within their rights.

/** On the web, the labels of these encodings name another (section 4.2, "Names and labels"). */
const READ_AS: Record<string, string> = {
  'US-ASCII': 'windows-1252',
  'ISO-8859-1': 'windows-1252',
  'ISO-8859-9': 'windows-1254',
  'ISO-8859-11': 'windows-874',
  'TIS-620': 'windows-874',
  'x-mac-ukrainian': 'x-mac-cyrillic',
}

/** WHATWG's KOI8-U has the Belarusian letters of KOI8-RU, and its Mac Cyrillic is that of Mac OS 9. */
const OTHER_ENTRIES: Record<string, Record<number, string>> = {
  'KOI8-U': { 174: 'ў', 190: 'Ў' },
  'x-mac-cyrillic': { 162: 'Ґ', 182: 'ґ', 255: '€' },
}

const BYTES = Array.from({ length: 256 }, (_, byte) => byte)
const ESCAPING = /^(ISO-2022-|HZ)/

/** A built-in codec, or WHATWG's reading of its label if the subject sides with that in most bytes where they differ. */
export function dialectOf(subject: DecoderSubject, builtIn: Codec): Codec {
  if (!builtIn.singleByte) return builtIn
  const ours = tableOf(builtIn)
  const theirs = whatwgTable(builtIn)
  const votes = BYTES.filter((byte) => ours[byte] !== theirs[byte]).map((byte) => {
    const { text, rejected } = decodeChunks(subject, [Uint8Array.of(byte)])
    const answer = rejected ? '\ufffd' : text
    return Number(answer === theirs[byte]) - Number(answer === ours[byte])
  })
  const sidesWithWhatwg = votes.reduce((sum, vote) => sum + vote, 0) > 0
  return sidesWithWhatwg ? singleByteCodec(`${builtIn.name} as WHATWG reads it`, theirs.join('')) : builtIn
}

function tableOf(codec: Codec): string[] {
  return Array.from(textOf(readSteps(codec, Uint8Array.from(BYTES))))
}

function whatwgTable(builtIn: Codec): string[] {
  const codec = builtIn.name in READ_AS ? getEncoding(READ_AS[builtIn.name]) : builtIn
  return tableOf(codec).map((char, byte) => {
    const isControl = char === '\ufffd' && byte < 0xa0 && codec.name.startsWith('windows-')
    return isControl ? String.fromCharCode(byte) : (OTHER_ENTRIES[codec.name]?.[byte] ?? char)
  })
}

/** The steps of an input on which a decoder may differ from the built-in codec that a label names. */
export function disputedSteps(label: string, model: Codec, bytes: Uint8Array, steps: readonly Step[]): Step[] {
  if (followsBom(label)) return startsWithSwappedBom(bytes, model.unitBytes ?? 1) ? [steps[0]] : []
  if (!ESCAPING.test(model.name)) return []
  return steps.filter(
    (step, i) => isShiftedControl(model, bytes, step) || isOverruled(model, bytes, step, steps[i + 1]),
  )
}

function startsWithSwappedBom(bytes: Uint8Array, unitBytes: number): boolean {
  return bytes.length >= unitBytes && Buffer.from(bytes).readUIntBE(0, unitBytes) === 0xfeff
}

/** The RFCs want a return to ASCII before a space or a line end. WHATWG insists, and glibc does not. */
function isShiftedControl(model: Codec, bytes: Uint8Array, step: Step): boolean {
  const byte = bytes[step.start]
  if (step.end - step.start > 1 || step.text !== String.fromCharCode(byte) || (byte > 0x20 && byte !== 0x7f))
    return false
  return readStep(model, Uint8Array.of(0x41), 0, step.state).text !== 'A'
}

/** A shift that the next one makes needless. WHATWG rejects such a pair, since it could hide text from a filter. */
function isOverruled(model: Codec, bytes: Uint8Array, step: Step, next: Step | undefined): boolean {
  if (next === undefined || [step, next].some(({ verdict, text }) => verdict !== 'valid' || text !== '')) return false
  const alone = readStep(model, bytes, next.start, step.state)
  return alone.verdict === 'valid' && alone.stateAfter === next.stateAfter
}
