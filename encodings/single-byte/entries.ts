import { Buffer } from 'node:buffer'
import { loadIconv } from '#deferred'
import { type EncodingEntry, entry } from '../shared/entry.js'
import { singleByteCodec } from './single-byte.js'

/** The parts of ISO 8859, with the labels that their number does not imply. */
const ISO_PARTS: Record<number, string> = {
  1: 'latin1 l1 csisolatin1 iso-ir-100 ibm819 cp819 8859_1 osf00010001 binary',
  2: 'latin2 l2 csisolatin2 iso-ir-101 ibm912 cp912 8859_2 osf00010002',
  3: 'latin3 l3 csisolatin3 iso-ir-109 8859_3 osf00010003',
  4: 'latin4 l4 csisolatin4 iso-ir-110 8859_4 osf00010004',
  5: 'cyrillic csisolatincyrillic iso-ir-144 ibm915 cp915 8859_5 osf00010005',
  6: `arabic arabic8 csisolatinarabic iso-ir-127 asmo-708 ecma-114 ibm1089 cp1089 8859_6 osf00010006
    iso-8859-6-e iso-8859-6-i csiso88596e csiso88596i`,
  7: 'greek greek8 csisolatingreek iso-ir-126 ecma-118 elot_928 sun_eu_greek ibm813 cp813 8859_7 osf00010007',
  8: `hebrew hebrew8 csisolatinhebrew iso-ir-138 ibm916 cp916 8859_8 osf00010008
    iso-8859-8-e iso-8859-8-i csiso88598e csiso88598i visual logical`,
  9: 'latin5 l5 csisolatin5 turkish turkish8 iso-ir-148 ecma-128 ts-5881 ibm920 cp920 8859_9 osf00010009',
  10: 'latin6 l6 csisolatin6 iso-ir-157 osf0001000a',
  11: 'thai thai8',
  13: 'latin7 l7 baltic iso-ir-179',
  14: 'latin8 l8 celtic celtic8 iso-celtic iso-ir-199',
  15: 'latin9 l9 csisolatin9 iso-ir-203',
  16: 'latin10 l10 iso-ir-226',
}

/** The Windows code pages, likewise. */
const WINDOWS_PAGES: Record<number, string> = {
  874: 'dos-874 ibm874',
  1250: 'ms-ee',
  1251: 'ms-cyrl',
  1252: 'ms-ansi',
  1253: 'ms-greek',
  1254: 'ms-turk',
  1255: 'ms-hebr',
  1256: 'ms-arab',
  1257: 'winbaltrim',
  1258: '',
}

/** The DOS and AIX code pages, likewise. */
const IBM_PAGES: Record<number, string> = {
  437: 'cspc8codepage437 osf100201b5',
  720: '',
  737: '',
  775: 'cspc775baltic',
  808: '',
  850: 'cspc850multilingual osf10020352',
  852: 'cspcp852 osf10020354',
  855: 'osf10020357',
  856: '',
  857: 'osf10020359',
  858: 'cspc858multilingual',
  860: '',
  861: 'cpibm861 osf1002035d',
  862: 'cspc862latinhebrew osf1002035e',
  863: 'osf1002035f',
  864: 'osf10020360',
  865: '',
  866: '',
  869: 'cp-gr osf10020365',
  922: '',
  1046: '',
  1124: '',
  1125: 'ruscii ibm848',
  1129: '',
  1133: '',
  1161: '',
  1162: 'csibm11621162',
  1163: '',
}

/** The rest, by canonical name. iconv-lite knows each by its first label. */
const OTHERS: Record<string, string> = {
  'KOI8-R': 'cskoi8r koi koi8 ibm878 cp20866 20866',
  'KOI8-U': 'ibm1168 cp21866 21866',
  'KOI8-RU': 'koi8-ru',
  'KOI8-T': 'koi8-t',
  'x-mac-ce': 'maccenteuro mac-centraleurope cp1282 10029',
  'x-mac-croatian': 'maccroatian',
  'x-mac-cyrillic': 'maccyrillic ms-mac-cyrillic cp10007 10007',
  'x-mac-greek': 'macgreek 10006',
  'x-mac-icelandic': 'maciceland mac-is 10079',
  'x-mac-romanian': 'macromania',
  'x-mac-thai': 'macthai',
  'x-mac-turkish': 'macturkish 10081',
  'x-mac-ukrainian': 'macukraine macukrainian mac-uk',
  'ARMSCII-8': 'armscii-8',
  'GB_1988-80': 'iso646-cn cn iso-ir-57 csiso58gb1988',
  'Georgian-Academy': 'georgian-academy',
  'Georgian-PS': 'georgian-ps',
  'hp-roman8': 'roman8 r8 x-roman8 cshproman8 ibm1051 osf10010001',
  'JIS_C6220-1969-ro': 'iso646-jp jp iso-ir-14 csiso14jisc6220ro',
  'KZ-1048': 'rk1048 strk1048-2002',
  MIK: 'mik',
  PTCP154: 'pt154',
  'TCVN-5712': 'tcvn tcvn5712-1',
  'TIS-620': 'tis620-0 tis620.2529-1 tis620.2533-0 iso-ir-166',
  VISCII: 'viscii',
}

const ASCII_LABELS = `ascii us csascii ascii-8bit iso646-us iso_646.irv:1991 iso-ir-6
  ansi_x3.4 ansi_x3.4-1968 ansi_x3.4-1986 ibm367 cp367 osf00010020`

export function singleByteEntries(): EncodingEntry[] {
  return [
    page('US-ASCII', ASCII_LABELS, () => tableOf((byte) => (byte < 0x80 ? byte : 0xfffd))),
    ...Object.entries(ISO_PARTS).map(([part, labels]) => {
      const windowsNumber = 28590 + Number(part)
      const table = (): string => (part === '1' ? tableOf((byte) => byte) : iconvTable(`iso-8859-${part}`))
      return page(`ISO-8859-${part}`, `${labels} cp${windowsNumber} ${windowsNumber}`, table)
    }),
    ...Object.entries(WINDOWS_PAGES).map(([n, labels]) =>
      page(`windows-${n}`, `cp${n} x-cp${n} win${n} ${n} ${labels}`, () => iconvTable(n)),
    ),
    ...Object.entries(IBM_PAGES).map(([n, labels]) =>
      page(`IBM${n}`, `cp${n} csibm${n} ${n} ${labels}`, () => iconvTable(`cp${n}`)),
    ),
    page('macintosh', 'mac macroman x-mac-roman csmacintosh 10000', macintoshTable),
    ...Object.entries(OTHERS).map(([name, labels]) => page(name, labels, () => iconvTable(labels.split(' ')[0]))),
    page('x-user-defined', '', () => tableOf((byte) => (byte < 0x80 ? byte : 0xf700 + byte))),
  ]
}

function page(name: string, labels: string, table: () => string): EncodingEntry {
  return entry(name, labels, () => singleByteCodec(name, table()))
}

function tableOf(unitOf: (byte: number) => number): string {
  return String.fromCharCode(...Array.from({ length: 256 }, (_, byte) => unitOf(byte)))
}

function iconvTable(iconvName: string): string {
  return loadIconv().decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), iconvName)
}

/** iconv-lite has Mac OS Roman as it was before the euro. WHATWG has Apple's last table, which differs in three bytes. */
function macintoshTable(): string {
  const table = iconvTable('macintosh')
  const changes = new Map([
    [0xbd, 0x03a9],
    [0xdb, 0x20ac],
    [0xf0, 0xf8ff],
  ])
  return tableOf((byte) => changes.get(byte) ?? table.charCodeAt(byte))
}
