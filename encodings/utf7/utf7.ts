import type { Codec } from '../codec.js'
import { decodeUtf7 } from './utf7-decoder.js'
import type { Dialect } from './utf7-dialects.js'
import { encodeUtf7 } from './utf7-encoder.js'
import { describeState } from './utf7-state.js'

/** Makes the codec of UTF-7 or of its form for IMAP. */
export function utf7Codec(dialect: Dialect): Codec {
  return {
    name: dialect.name,
    decode: (bytes, state) => decodeUtf7(dialect, bytes, state),
    encode: (text, state, atEnd) => encodeUtf7(dialect, text, state, atEnd),
    describeState,
  }
}
