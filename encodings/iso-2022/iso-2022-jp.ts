import type { Codec } from '../codec.js'
import { withFastPath } from '../simd/fast-decode.js'
import { jis0208 } from './charsets.js'
import { iso2022Codec } from './iso-2022.js'
import { iso2022Jp } from './iso-2022-variants.js'

/**
 * ISO-2022-JP. Its states are 0 for ASCII, 1 for JIS X 0201 Roman, 2 for JIS X 0208 and 3 for half-width katakana.
 */
export function iso2022JpCodec(): Codec {
  const plain = iso2022Codec(iso2022Jp)
  const decode = withFastPath(plain.decode, {
    keepsAscii: false,
    run(kernel, length, out, state) {
      kernel.useTable(jis0208.table().units)
      return kernel.exports.decodeIso2022Jp(length, out, state)
    },
    stateAfterRun: (kernel) => kernel.shiftState(),
  })
  return { ...plain, decode }
}
