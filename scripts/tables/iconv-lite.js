// The tables that come from iconv-lite, with our corrections. Each is learnt by decoding every code.
import iconv from 'iconv-lite'
import { BYTES, bytesOf, GRAPHIC_PAIRS, graphicPart, pairsOf, range, tableOf } from './pack.js'

const ASCII = range(0, 0x7f)
const LEADS = range(0x81, 0xfe)

/** A line feed follows each sequence, since one that iconv-lite lacks may give any number of characters. */
function decodeEach(label, sequences) {
  const texts = iconv.decode(Buffer.from(sequences.flatMap((bytes) => [...bytes, 0x0a])), label).split('\n')
  if (texts.length !== sequences.length + 1) throw new Error(`${label}: iconv-lite lost its place`)
  return texts.map((text) => (text.includes('\ufffd') ? undefined : text))
}

function learn(label, codes, prefix = []) {
  const sequences = codes.map((code) => [...prefix, ...bytesOf(code)])
  return tableOf(codes, decodeEach(label, sequences))
}

/** Later changes win, and `undefined` takes a code away. */
function changed(table, changes) {
  return new Map([...new Map([...table, ...changes])].filter(([, text]) => text).sort(([a], [b]) => a - b))
}

const inOrderFrom = (unit, codes) => codes.map((code, i) => [code, String.fromCharCode(unit + i)])
const overAscii = (label, codes) => changed(learn(label, codes), inOrderFrom(0, ASCII))

export function shiftJis() {
  const trails = [...range(0x40, 0x7e), ...range(0x80, 0xfc)]
  const pairs = pairsOf([...range(0x81, 0x9f), ...range(0xe0, 0xfc)], trails)
  // The leads F0 to F9 map in order to the Private Use Area. iconv-lite's table stops short of their end.
  const userDefined = inOrderFrom(0xe000, pairsOf(range(0xf0, 0xf9), trails))
  return changed(overAscii('shiftjis', [0x80, ...range(0xa1, 0xdf), ...pairs]), userDefined)
}

export const eucJp = () => overAscii('eucjp', [...range(0x8ea1, 0x8edf), ...GRAPHIC_PAIRS])
export const jis0212 = () => learn('eucjp', GRAPHIC_PAIRS, [0x8f])
export const big5 = () => overAscii('big5hkscs', pairsOf(range(0x87, 0xfe), range(0x40, 0xfe)))
export const eucKr = () => overAscii('cp949', pairsOf(LEADS, range(0x41, 0xfe)))

/** Code page 949 lacks the one character that the edition of 2002 added. */
export const ksx1001 = () => changed(graphicPart(eucKr()), [[0xa2e8, '\u327e']])

/** The edition of 2022 moved 18 pairs out of the Private Use Area, where iconv-lite still has them. */
export function gb18030() {
  return changed(overAscii('gb18030', [0x80, ...pairsOf(LEADS, range(0x40, 0xfe))]), [
    ...inOrderFrom(0xfe10, [0xa6d9, 0xa6db, 0xa6da, 0xa6dc, 0xa6dd, 0xa6de, 0xa6df, 0xa6ec, 0xa6ed, 0xa6f3]),
    ...inOrderFrom(0x9fb4, [0xfe59, 0xfe61, 0xfe66, 0xfe67, 0xfe6d, 0xfe7e, 0xfe90, 0xfea0]),
  ])
}

/** The four-byte sequences below U+10000, which end with 84 31 A4 39. They are numbered from 1. */
export function gb18030FourBytes() {
  const halves = pairsOf(LEADS, range(0x30, 0x39)).map(bytesOf)
  const sequences = halves.slice(0, 32).flatMap((front) => halves.map((back) => [...front, ...back]))
  const text = iconv.decode(Buffer.from(sequences.flat()), 'gb18030')
  const count = text.indexOf('\uffff') + 1
  return tableOf(range(1, count), text)
}

/** iconv-lite has only GBK, which added three runs of symbols and maps two characters differently. */
export function gb2312() {
  const added = [...range(0xa2a1, 0xa2aa), ...range(0xa6e0, 0xa6f5), ...range(0xa8bb, 0xa8c0)]
  return changed(learn('cp936', GRAPHIC_PAIRS), [
    ...added.map((pair) => [pair]),
    [0xa1a4, '\u30fb'],
    [0xa1aa, '\u2015'],
  ])
}

const names = (prefix, list) => list.split(/\s+/).map((name) => prefix + name)
/** By our canonical name, the label that iconv-lite knows. */
const SINGLE_BYTE_LABELS = [
  ...names('ISO-8859-', '2 3 4 5 6 7 8 9 10 11 13 14 15 16').map((name) => [name, name]),
  ...names('windows-', '874 1250 1251 1252 1253 1254 1255 1256 1257 1258').map((name) => [name, name]),
  ...names(
    'IBM',
    '437 720 737 775 808 850 852 855 856 857 858 860 861 862 863 864 865 866 869 922 1046 1124 1125 1129 1133 1161 1162 1163',
  ).map((name) => [name, name.replace('IBM', 'cp')]),
  ...names(
    '',
    `macintosh KOI8-R KOI8-U KOI8-RU KOI8-T ARMSCII-8 Georgian-Academy Georgian-PS hp-roman8 MIK TIS-620 VISCII`,
  ).map((name) => [name, name]),
  ...names('x-mac-', 'croatian cyrillic greek thai turkish').map((name) => [name, name.slice(2)]),
  ['x-mac-ce', 'maccenteuro'],
  ['x-mac-icelandic', 'maciceland'],
  ['x-mac-romanian', 'macromania'],
  ['x-mac-ukrainian', 'macukraine'],
  ['GB_1988-80', 'iso646-cn'],
  ['JIS_C6220-1969-ro', 'iso646-jp'],
  ['KZ-1048', 'rk1048'],
  ['PTCP154', 'pt154'],
  ['TCVN-5712', 'tcvn'],
]

/** iconv-lite has Mac OS Roman as it was before the euro. WHATWG has Apple's last table, which differs in three bytes. */
const MACINTOSH_CHANGES = [
  [0xbd, '\u03a9'],
  [0xdb, '\u20ac'],
  [0xf0, '\uf8ff'],
]

/** Each single-byte page, after its canonical name. */
export function singleBytePages() {
  return SINGLE_BYTE_LABELS.map(([name, label]) => {
    const texts = Array.from(iconv.decode(Buffer.from(BYTES), label), (char) => char.replace('\ufffd', ''))
    return [name, changed(tableOf(BYTES, texts), name === 'macintosh' ? MACINTOSH_CHANGES : [])]
  })
}
