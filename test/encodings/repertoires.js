// Every sequence that could be one character, in the encodings whose authority is an RFC, glibc or ICU.
import { BYTES, product, range } from './sequences.js'

const ibm = (pages) => pages.split(/\s+/).map((page) => `IBM${page}`)

export const SINGLE_BYTE_EBCDIC = ibm(`037 273 277 278 280 284 285 290 297 420 424 500 838 870 871 875 1025 1026 1047
  1112 1122 1123 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149 1153 1154 1155 1156 1157 1158 1160`)
export const SHIFTING_EBCDIC = ibm('930 933 935 937 939 1364 1388 1390 1399')
export const EBCDIC = [...SINGLE_BYTE_EBCDIC, ...SHIFTING_EBCDIC]
export const ISO_2022 = ['JP', 'JP-2', 'JP-3', 'JP-2004', 'KR', 'CN', 'CN-EXT'].map((name) => `ISO-2022-${name}`)
export const SHIFTING = [...ISO_2022, 'HZ-GB-2312', 'UTF-7', 'UTF-7-IMAP']
export const GLIBC_MULTI_BYTE = ['Shift_JIS-2004', 'EUC-JIS-2004', 'eucJP-ms', 'IBM943', 'Johab', 'EUC-TW']
export const ALL = [...GLIBC_MULTI_BYTE, ...SHIFTING, ...EBCDIC]

/** The bytes of a string whose characters are all below U+0100. */
export const raw = (text) => Buffer.from(text, 'latin1')

/** Every sequence that takes one byte from each list, between a prefix and a suffix. */
function framed(prefix, lists, suffix = '') {
  const fixed = (text) => Array.from(raw(text), (byte) => [byte])
  return product(...fixed(prefix), ...lists, ...fixed(suffix))
}

const GRAPHIC = range(0x21, 0x7e)
const UPPER_GRAPHIC = range(0xa1, 0xfe)
const PAIRS = [GRAPHIC, GRAPHIC]
const but = (...bytes) => BYTES.filter((byte) => !bytes.includes(byte))
const UNSHIFTING = but(0x0e, 0x0f, 0x1b)

const japanese = () => [
  ...framed('', [UNSHIFTING]),
  ...framed('\x1b(J', [UNSHIFTING]),
  ...framed('\x1b$B', PAIRS),
  ...framed('\x1b$@', PAIRS),
]
const chinese = () => [
  ...framed('', [UNSHIFTING]),
  ...framed('\x1b$)A\x0e', PAIRS, '\x0f'),
  ...framed('\x1b$)G\x0e', PAIRS, '\x0f'),
  ...framed('\x1b$*H\x1bN', PAIRS),
]
const jis0213 = () => [
  ...japanese(),
  ...framed('\x1b(I', [UNSHIFTING]),
  ...['$(O', '$(Q', '$(P'].flatMap((set) => framed(`\x1b${set}`, PAIRS)),
]
const bytesAndPairs = (leads = range(0x80, 0xff)) => [...framed('', [BYTES]), ...framed('', [leads, BYTES])]
const shiftJis = () => bytesAndPairs([...range(0x80, 0xa0), ...range(0xe0, 0xff)])
const eucJp = () => [
  ...bytesAndPairs([0x8e, 0x8f, ...range(0xa0, 0xff)]),
  ...framed('\x8f', [UPPER_GRAPHIC, UPPER_GRAPHIC]),
]
const SEQUENCES = {
  'Shift_JIS-2004': shiftJis,
  IBM943: shiftJis,
  'EUC-JIS-2004': eucJp,
  'eucJP-ms': eucJp,
  'ISO-2022-JP-3': jis0213,
  'ISO-2022-JP-2004': jis0213,
  'ISO-2022-JP': japanese,
  'ISO-2022-JP-2': () => [
    ...japanese(),
    ...framed('\x1b(I', [UNSHIFTING]),
    ...['$A', '$(C', '$(D'].flatMap((set) => framed(`\x1b${set}`, PAIRS)),
    ...['.A', '.F'].flatMap((set) => framed(`\x1b${set}\x1bN`, [range(0x20, 0x7f)])),
  ],
  'ISO-2022-KR': () => [...framed('\x1b$)C', [UNSHIFTING]), ...framed('\x1b$)C\x0e', PAIRS, '\x0f')],
  'ISO-2022-CN': chinese,
  'ISO-2022-CN-EXT': () => [
    ...chinese(),
    ...framed('\x1b$)E\x0e', PAIRS, '\x0f'),
    ...[...'IJKLM'].flatMap((final) => framed(`\x1b$+${final}\x1bO`, PAIRS)),
  ],
  'HZ-GB-2312': () => [...framed('', [BYTES]), ...framed('~', [BYTES]), ...framed('~{', PAIRS, '~}')],
  Johab: bytesAndPairs,
  'EUC-TW': () => [...bytesAndPairs(), ...framed('\x8e', [range(0xa1, 0xb0), UPPER_GRAPHIC, UPPER_GRAPHIC])],
}

export function candidatesOf(name) {
  if (SINGLE_BYTE_EBCDIC.includes(name)) return framed('', [BYTES])
  if (!SHIFTING_EBCDIC.includes(name)) return SEQUENCES[name]()
  return [...framed('', [but(0x0e, 0x0f)]), ...framed('\x0e', [range(0x40, 0xff), range(0x30, 0xff)], '\x0f')]
}
