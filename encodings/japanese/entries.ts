import type { Layers } from '../shared/code-table.js'
import type { EncodingEntry } from '../shared/entry.js'
import { eucJpCodec } from './euc.js'
import { shiftJisCodec } from './shift-jis.js'
import { EUC_JIS_2004, EUC_JP, JIS_X_0212, JIS_X_0213_PLANE_2 } from './tables.js'

const CP932: Layers = ['iconv/shift-jis']

export const japaneseEntries: readonly EncodingEntry[] = [
  {
    ...shiftJis('Shift_JIS', 'sjis-open sjis-win windows-31j cswindows31j ms31j cp932 x-ms-cp932 ja16sjistilde', CP932),
    smaller: { set: 'JIS X 0208', labels: 'shift_jis sjis x-sjis csshiftjis ms_kanji x-pck pck ja16sjis' },
  },
  eucJp(
    'EUC-JP',
    `x-euc-jp ujis eucjis cseucpkdfmtjapanese extended_unix_code_packed_format_for_japanese osf00030010 cp51932 cp20932
    x-euc x-euc-jp-linux euc-jp-linux ja16euc ja16euctilde`,
    EUC_JP,
    JIS_X_0212,
  ),
  shiftJis(
    'Shift_JIS-2004',
    'sjis-2004 shift_jisx0213 sjisx0213 sjis_0213 x-sjis_0213 sjis_0213:2004 shift_jis_0213:2004',
    [...CP932, 'shift-jis-2004'],
  ),
  eucJp('EUC-JIS-2004', 'euc-jp-2004 euc-jisx0213 jisx0213', EUC_JIS_2004, JIS_X_0213_PLANE_2),
  eucJp(
    'eucJP-ms',
    'eucjp-open x-eucjp-open eucjp-win euc-jp-solaris',
    [...EUC_JP, 'euc-jp-ms'],
    [...JIS_X_0212, 'jis0212-ms'],
  ),
  shiftJis('IBM943', 'cp943 ibm943c x-ibm943c cp943c 943c', [...CP932, 'ibm943']),
]

function shiftJis(name: string, labels: string, tables: Layers): EncodingEntry {
  return { name, labels, tables, load: () => shiftJisCodec(name, tables) }
}

function eucJp(name: string, labels: string, main: Layers, supplement: Layers): EncodingEntry {
  return { name, labels, tables: [...main, ...supplement], load: () => eucJpCodec(name, main, supplement) }
}
