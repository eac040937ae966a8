import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { singleByteCodec } from '../../encodings/single-byte/single-byte.js'
import { Program } from './programs/program.js'
import { decodeChunks } from './session.js'
import { readSteps, textOf } from './structure/steps.js'
import type { Subject } from './subject.js'
import { spread } from './sweeps.js'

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

/** A program is asked about this many bytes, as each may take a process. */
const VOTES_OF_A_PROGRAM = 9

const BYTES = Array.from({ length: 256 }, (_, byte) => byte)

/** A built-in codec, or WHATWG's reading of its label if the subject sides with that in most bytes where they differ. */
export function dialectOf(subject: Subject, builtIn: Codec): Codec {
  if (!builtIn.singleByte) return builtIn
  const ours = tableOf(builtIn)
  const theirs = whatwgTable(builtIn)
  const differing = BYTES.filter((byte) => ours[byte] !== theirs[byte])
  const votes = spread(differing.length, subject instanceof Program ? VOTES_OF_A_PROGRAM : Infinity, 0).map((index) => {
    const byte = differing[index]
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
