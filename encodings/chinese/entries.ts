import { type Layers, readTable } from '../shared/code-table.js'
import type { EncodingEntry } from '../shared/entry.js'
import { isHighLead, multiByteCodec, onlyPairs } from '../shared/multi-byte.js'
import { EUC_TW_TABLES, loadEucTw } from './euc-tw.js'
import { GB18030_TABLES, loadGb18030, loadGbk } from './gb18030.js'
import { HZ_TABLES, loadHz } from './hz.js'

const BIG5: Layers = ['iconv/big5']

export const chineseEntries: readonly EncodingEntry[] = [
  {
    name: 'GBK',
    labels: 'x-gbk gb13000 cp936 zhs16gbk',
    smaller: {
      set: 'GB 2312',
      labels: `gb2312 gb_2312-80 gb_2312-1980 csgb2312 csiso58gb231280 iso-ir-58 chinese euc-cn x-euc-cn eucgb2312-cn
        cn-gb cp20936 cp51936 zhs16cgb231280`,
    },
    tables: GB18030_TABLES,
    load: loadGbk,
  },
  {
    name: 'GB18030',
    labels: 'gb18030-2000 gb18030-2005 gb18030-2022 cp54936 zhs32gb18030',
    tables: GB18030_TABLES,
    load: loadGb18030,
  },
  {
    name: 'Big5',
    labels: `big5-hkscs big5hk hkscs cp950 ms950-hkscs x-ms950-hkscs big5-hkscs-2001 x-big5-hkscs-2001 big5hk-2001
      zht16mswin950 zht16hkscs zht16hkscs31`,
    smaller: { set: 'Big5', labels: 'big5 big-five cn-big5 csbig5 x-x-big5 big5-tw zht16big5' },
    tables: BIG5,
    // With the Hong Kong supplement: "Big5 decoder" in the WHATWG Encoding Standard.
    load: () => multiByteCodec({ name: 'Big5', table: readTable(BIG5), decodeOther: onlyPairs(isHighLead) }),
  },
]

export const eucTwEntry: EncodingEntry = {
  name: 'EUC-TW',
  labels: 'x-euc-tw cseuctw cns11643 osf0005000a cp51950 zht32euc',
  tables: EUC_TW_TABLES,
  load: loadEucTw,
}

export const hzEntry: EncodingEntry = {
  name: 'HZ-GB-2312',
  labels: 'hz hz-gb cp52936',
  tables: HZ_TABLES,
  load: loadHz,
}
