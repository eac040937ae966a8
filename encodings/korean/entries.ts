import { type Layers, readTable } from '../shared/code-table.js'
import type { EncodingEntry } from '../shared/entry.js'
import { isHighLead, multiByteCodec, onlyPairs } from '../shared/multi-byte.js'

export const CP949: Layers = ['iconv/euc-kr']
const JOHAB: Layers = ['johab']

export const koreanEntries: readonly EncodingEntry[] = [
  {
    name: 'EUC-KR',
    labels: 'uhc cp949 mscp949 ks_c_5601-1987 osf100203b5 ko16mswin949',
    smaller: {
      set: 'KS X 1001',
      labels: `euc-kr cseuckr korean iso-ir-149 ksc_5601 5601 ks_c_5601-1989 csksc56011987 ks_x_1001 osf0004000a
        cp51949 cp20949 ko16ksc5601`,
    },
    tables: CP949,
    // Windows code page 949: "EUC-KR decoder" in the WHATWG Encoding Standard.
    load: () => multiByteCodec({ name: 'EUC-KR', table: readTable(CP949), decodeOther: onlyPairs(isHighLead) }),
  },
  {
    name: 'Johab',
    labels: 'cp1361 mscp1361 x-johab ksc5601-1992 ko16ksccs',
    tables: JOHAB,
    // Annex 3 of KS X 1001, as glibc reads it.
    load: () => multiByteCodec({ name: 'Johab', table: readTable(JOHAB), decodeOther: onlyPairs(isJohabLead) }),
  },
]

/** The leads of Hangul, of the symbols, and of Hanja. */
function isJohabLead(byte: number): boolean {
  return (byte >= 0x84 && byte <= 0xd3) || (byte >= 0xd9 && byte <= 0xde) || (byte >= 0xe0 && byte <= 0xf9)
}
