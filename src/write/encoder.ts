import type { Codec } from '../../encodings/codec.js'
import { invalidArgument } from '../errors/checks.js'

/** A codec that can write. */
export type Encoder = Codec & Required<Pick<Codec, 'encode'>>

export function checkEncoder(codec: Codec): Encoder {
  if (codec.encode === undefined)
    throw invalidArgument(`the codec ${codec.name} has no encode function, so it cannot write`)
  return codec as Encoder
}

/** Whether an encoding has every character, and a BOM. */
export function isUnicode(codec: Codec): boolean {
  return /^(UTF-(8|16|32)|CESU-8)/.test(codec.name)
}

/** The byte order mark of an encoding that has one. */
export function bomOf(codec: Codec): Uint8Array {
  if (!isUnicode(codec)) {
    throw invalidArgument(`a byte order mark needs UTF-8, UTF-16 or UTF-32, and ${codec.name} has none`)
  }
  return checkEncoder(codec).encode('\ufeff', 0, true).bytes
}

export function canWrite(codec: Encoder, text: string): boolean {
  return codec.encode(text, 0, true).status === 'done'
}
