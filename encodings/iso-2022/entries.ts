import type { EncodingEntry } from '../shared/entry.js'
import { iso2022Codec } from './iso-2022.js'
import { iso2022JpCodec } from './iso-2022-jp.js'
import type { Variant } from './iso-2022-state.js'
import * as variants from './iso-2022-variants.js'

export const iso2022Entries: readonly EncodingEntry[] = [
  {
    ...entry(variants.iso2022Jp, 'csiso2022jp jis jis_encoding csjisencoding cp50220 cp50221 cp50222'),
    load: iso2022JpCodec,
  },
  entry(variants.iso2022Jp2, 'csiso2022jp2'),
  entry(variants.iso2022Jp3, ''),
  entry(variants.iso2022Jp2004, ''),
  entry(variants.iso2022Kr, 'csiso2022kr cp50225'),
  entry(
    variants.iso2022Cn,
    'csiso2022cn cp50227 cp50229 iso-2022-cn-gb x-iso-2022-cn-gb iso-2022-cn-cns x-iso-2022-cn-cns',
  ),
  entry(variants.iso2022CnExt, 'csiso2022cnext'),
]

function entry(variant: Variant, labels: string): EncodingEntry {
  const tables = variant.designations.flatMap(({ set }) => set.files)
  return { name: variant.name, labels, tables, load: () => iso2022Codec(variant) }
}
