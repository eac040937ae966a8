import type { Codec } from '../codec.js'
import { Iso2022Decoder } from './iso-2022-decoder.js'
import { Iso2022Encoder } from './iso-2022-encoder.js'
import { describeState, type Variant } from './iso-2022-state.js'

/** Makes the codec of an encoding of the ISO 2022 family. */
export function iso2022Codec(variant: Variant): Codec {
  const { combining } = variant
  const decoder = new Iso2022Decoder(variant)
  const encoder = new Iso2022Encoder(variant)
  return {
    name: variant.name,
    decode: (bytes, state) => decoder.decode(bytes, state),
    encode: (text, state, atEnd) => encoder.encode(text, state, atEnd),
    ...(combining && { joinsNext: (text) => combining.inverse().joinsNext(text) }),
    describeState: (state) => describeState(variant, state),
  }
}
