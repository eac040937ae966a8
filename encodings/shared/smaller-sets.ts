// The sets that labels such as `gb2312` name, within the larger encodings that those labels lead to.
import { readTable } from './code-table.js'
import type { SmallerSet } from './entry.js'
import { once } from './once.js'
import { TableEncoder } from './table-encoder.js'

export interface Subset {
  /** Writes as the larger encoding does, but stops at a character outside the set. */
  encoder(): TableEncoder
  /** A label that names the larger encoding alone. */
  readonly largerLabel: string
  /** A character that the larger encoding writes outside the set, and its equivalent inside. */
  readonly equivalent?: readonly [outside: string, inside: string]
}

/** The codes are those that glibc has under the smaller label. */
export const SUBSETS: Readonly<Record<SmallerSet, Subset>> = {
  'JIS X 0208': { largerLabel: 'cp932', encoder: within('iconv/shift-jis', 0x40, 'a1-df 8140-84be 889f-eaa4') },
  'GB 2312': {
    largerLabel: 'gbk',
    equivalent: ['\u2015', '\u2014'],
    encoder: within(
      'iconv/gb18030',
      0xa1,
      `a1a1-a1fe a2b1-a2e2 a2e5-a2ee a2f1-a2fc a3a1-a4f3 a5a1-a5f6 a6a1-a6b8 a6c1-a6d8 a7a1-a7c1 a7d1-a7f1 a8a1-a8ba
      a8c5-a8e9 a9a4-a9ef b0a1-d7f9 d8a1-f7fe`,
    ),
  },
  // The character of C969 is written as C6DF.
  Big5: { largerLabel: 'big5-hkscs', encoder: within('iconv/big5', 0x40, 'a140-a3bf a3e1-c67e c940-c968 c96a-f9fe') },
  'KS X 1001': { largerLabel: 'cp949', encoder: within('iconv/euc-kr', 0xa1, 'a1a1-fdfe') },
}

/** An encoder for ASCII and some ranges of a table's codes, without those whose last byte is below `firstTrail`. */
function within(name: string, firstTrail: number, ranges: string): () => TableEncoder {
  return once(() => {
    const table = readTable([name])
    const units = table.units.slice().fill(0, 0x80)
    for (const range of ranges.split(/\s+/)) {
      const [first, last] = range.split('-').map((code) => Number.parseInt(code, 16))
      for (let code = first; code <= last; code++) if ((code & 0xff) >= firstTrail) units[code] = table.units[code]
    }
    return new TableEncoder({ units, longer: new Map(), repeats: table.repeats })
  })
}
