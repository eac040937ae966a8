import type { Codec } from '../../encodings/codec.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { utf16be, utf16le } from '../../encodings/unicode/utf16.js'
import { utf32be, utf32le } from '../../encodings/unicode/utf32.js'

/** UTF-32LE comes before UTF-16LE, whose mark is the start of its own. */
const MARKS: readonly (readonly [Codec, readonly number[]])[] = [
  [utf8, [0xef, 0xbb, 0xbf]],
  [utf32le, [0xff, 0xfe, 0x00, 0x00]],
  [utf32be, [0x00, 0x00, 0xfe, 0xff]],
  [utf16le, [0xff, 0xfe]],
  [utf16be, [0xfe, 0xff]],
]

export const MAX_BOM_BYTES = 4

interface Bom {
  readonly codec: Codec
  readonly length: number
}

/** The byte order mark that `bytes` start with. Where the bytes allow two readings, the `declared` encoding wins. */
export function findBom(bytes: Uint8Array, declared?: Codec): Bom | undefined {
  const found = MARKS.filter(([, mark]) => mark.every((byte, i) => bytes[i] === byte))
  if (found.length === 0) return undefined
  const [codec, mark] = found.find(([candidate]) => candidate === declared) ?? found[0]
  return { codec: codec === utf8 && declared?.name === 'CESU-8' ? declared : codec, length: mark.length }
}

/** Whether more bytes could change the answer of {@link findBom}. */
export function isPartialBom(bytes: Uint8Array): boolean {
  return MARKS.some(([, mark]) => bytes.length < mark.length && bytes.every((byte, i) => mark[i] === byte))
}
