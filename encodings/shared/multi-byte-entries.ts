import { loadBig5 } from '../chinese/big5.js'
import { loadGb18030, loadGbk } from '../chinese/gb18030.js'
import { loadEucJp } from '../japanese/euc-jp.js'
import { loadShiftJis } from '../japanese/shift-jis.js'
import { loadEucKr } from '../korean/euc-kr.js'
import { type EncodingEntry, entry } from './entry.js'

export function multiByteEntries(): EncodingEntry[] {
  return [
    entry(
      'Shift_JIS',
      `sjis x-sjis csshiftjis ms_kanji sjis-open sjis-win windows-31j cswindows31j ms31j
      cp932 ms932 windows-932 932`,
      loadShiftJis,
    ),
    entry('EUC-JP', 'x-euc-jp ujis cseucpkdfmtjapanese osf00030010', loadEucJp),
    entry(
      'GBK',
      `x-gbk gb13000 cp936 ms936 windows-936 936 chinese euc-cn cn-gb
      gb2312 gb_2312-80 gb_2312-1980 csgb2312 csiso58gb231280 iso-ir-58`,
      loadGbk,
    ),
    entry('GB18030', '', loadGb18030),
    entry('Big5', 'big5-hkscs big-five cn-big5 csbig5 x-x-big5 cp950 ms950 windows-950 950', loadBig5),
    entry(
      'EUC-KR',
      `cseuckr uhc cp949 ms949 mscp949 windows-949 949 korean iso-ir-149
      ksc_5601 ks_c_5601-1987 ks_c_5601-1989 csksc56011987 osf0004000a osf100203b5`,
      loadEucKr,
    ),
  ]
}
