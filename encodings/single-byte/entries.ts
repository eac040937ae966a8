import { readPage } from '../shared/code-table.js'
import type { EncodingEntry } from '../shared/entry.js'
import { pageCodec, singleByteCodec } from './single-byte.js'

/** The file that has the tables, by canonical name. */
export const SINGLE_BYTE_PAGES = 'iconv/single-byte'

const ASCII_LABELS = `ascii us csascii ascii7 ascii-8bit 646 iso646-us iso_646.irv:1991 iso_646.irv_1991 iso-ir-6 ansi_x3.4
  ansi_x3.4-1968 ansi_x3.4-1986 ibm367 cp367 osf00010020 cp20127 sql_ascii us7ascii`

const LATIN1_LABELS = `latin1 latin l1 csisolatin1 iso-ir-100 ibm819 cp819 8859 8859_1 iso8859 iso_8859_1_1987 osf00010001
  binary cp28591 we8iso8859p1`

/** The other parts of ISO 8859, with the labels that their number does not imply. */
const ISO_PARTS: Record<number, string> = {
  2: 'latin2 l2 csisolatin2 iso-ir-101 iso_8859_2_1987 ibm912 cp912 osf00010002 ee8iso8859p2',
  3: 'latin3 l3 csisolatin3 iso-ir-109 iso_8859_3_1988 ibm913 cp913 osf00010003 se8iso8859p3',
  4: 'latin4 l4 csisolatin4 iso-ir-110 iso_8859_4_1988 ibm914 cp914 osf00010004 nee8iso8859p4',
  5: 'cyrillic csisolatincyrillic iso-ir-144 iso_8859_5_1988 ibm915 cp915 osf00010005 cl8iso8859p5',
  6: `arabic arabic8 csisolatinarabic iso-ir-127 iso_8859_6_1987 asmo-708 cp708 ecma-114 ibm1089 cp1089 osf00010006
    iso-8859-6-e iso-8859-6-i csiso88596e csiso88596i ar8iso8859p6`,
  7: `greek greek8 csisolatingreek iso-ir-126 iso_8859_7_1987 ecma-118 elot_928 sun_eu_greek ibm813 cp813 osf00010007
    el8iso8859p7`,
  8: `hebrew hebrew8 csisolatinhebrew iso-ir-138 iso_8859_8_1988 ibm916 cp916 osf00010008 iso-8859-8-e iso-8859-8-i
    csiso88598e csiso88598i visual logical cp38598 iw8iso8859p8`,
  9: `latin5 l5 csisolatin5 turkish turkish8 iso-ir-148 iso_8859_9_1989 ecma-128 ts-5881 ibm920 cp920 osf00010009
    we8iso8859p9`,
  10: 'latin6 l6 csisolatin6 iso-ir-157 iso_8859_10_1992 osf0001000a ne8iso8859p10',
  11: 'thai thai8 x-iso-8859-11 iso_8859_11_2001',
  13: 'latin7 l7 baltic iso-ir-179 ibm921 cp921 blt8iso8859p13 blt8cp921',
  14: 'latin8 l8 celtic celtic8 iso-celtic iso-ir-199 iso_8859_14_1998 cel8iso8859p14',
  15: 'latin9 l9 latin0 csisolatin9 csisolatin0 csiso885915 iso-ir-203 iso8859_15_fdis ibm923 cp923 we8iso8859p15',
  16: 'latin10 l10 csiso885916 iso-ir-226 iso_8859_16_2001',
}

/** The Windows code pages, likewise. */
const WINDOWS_PAGES: Record<number, string> = {
  874: 'ibm874',
  1250: 'ms-ee cp5346 ee8mswin1250',
  1251: 'ms-cyrl win ansi-1251 cp5347 ibm5347 cl8mswin1251',
  1252: 'ms-ansi ibm1252 cp5348 we8mswin1252',
  1253: 'ms-greek cp5349 el8mswin1253',
  1254: 'ms-turk cp5350 tr8mswin1254',
  1255: 'ms-hebr iw8mswin1255',
  1256: 'ms-arab ar8mswin1256',
  1257: 'winbaltrim cp5353 blt8mswin1257',
  1258: 'vn8mswin1258',
}

/** The DOS and AIX code pages, likewise. */
const IBM_PAGES: Record<number, string> = {
  437: 'cspc8codepage437 osf100201b5 us8pc437',
  720: 'ar8ados720',
  737: 'el8pc737',
  775: 'cspc775baltic blt8pc775',
  808: '',
  850: 'cspc850multilingual osf10020352 we8pc850',
  852: 'cspcp852 osf10020354 ee8pc852',
  855: 'cspcp855 osf10020357 ru8pc855',
  856: '',
  857: 'osf10020359 tr8pc857',
  858: 'cspc858multilingual pc-multilingual-850+euro we8pc858',
  860: 'we8pc860',
  861: 'cp-is osf1002035d is8pc861',
  862: 'cspc862latinhebrew osf1002035e iw8pc1507',
  863: 'osf1002035f cdn8pc863',
  864: 'osf10020360',
  865: 'n8pc865',
  866: 'alt ru8pc866',
  869: 'cp-gr osf10020365 el8pc869',
  922: '',
  1046: '',
  1124: '',
  1125: 'ruscii ibm848 cp866u',
  1129: '',
  1133: '',
  1161: '',
  1162: 'csibm11621162',
  1163: '',
}

/** The rest, by canonical name. */
const OTHERS: Record<string, string> = {
  macintosh: 'mac macroman x-mac-roman csmacintosh cp10000 we8macroman8 we8macroman8s',
  'KOI8-R': 'cskoi8r koi koi8 ibm878 cp20866 cl8koi8r',
  'KOI8-U': 'ibm1168 cp21866 cl8koi8u',
  'KOI8-RU': '',
  'KOI8-T': '',
  'x-mac-ce': 'macce maccenteuro mac-centraleurope x-maccentraleurope mac-latin2 cp1282 cp10029 ee8macce ee8macces',
  'x-mac-croatian': 'maccroatian cp10082 ee8maccroatian ee8maccroatians',
  'x-mac-cyrillic': 'maccyrillic ms-mac-cyrillic cp10007 cl8maccyrillic cl8maccyrillics',
  'x-mac-greek': 'macgreek cp10006 el8macgreek el8macgreeks',
  'x-mac-icelandic': 'maciceland x-maciceland mac-is cp10079 is8macicelandic is8macicelandics',
  'x-mac-romanian': 'macromania x-macromania mac-romanian cp10010',
  'x-mac-thai': 'macthai cp10021 th8macthai th8macthais',
  'x-mac-turkish': 'macturkish cp10081 tr8macturkish tr8macturkishs',
  'x-mac-ukrainian': 'macukraine x-macukraine macukrainian mac-uk cp10017',
  'ARMSCII-8': '',
  'GB_1988-80': 'iso646-cn cn iso-ir-57 csiso58gb1988',
  'Georgian-Academy': '',
  'Georgian-PS': '',
  'hp-roman8': 'roman8 r8 x-roman8 cshproman8 hp8 ibm1051 cp1051 osf10010001 we8roman8',
  'JIS_C6220-1969-ro': 'iso646-jp jp iso-ir-14 csiso14jisc6220ro',
  'KZ-1048': 'rk1048 strk1048-2002',
  MIK: '',
  PTCP154: 'pt154 csptcp154 cp154 cyrillic-asian',
  'TCVN-5712': 'tcvn tcvn5712-1',
  'TIS-620': 'tis620-0 tis620.2529-0 tis620.2529-1 tis620.2533 tis620.2533-0 iso-ir-166 th8tisascii',
  VISCII: '',
}

export const singleByteEntries: readonly EncodingEntry[] = [
  computed('US-ASCII', ASCII_LABELS, (byte) => (byte < 0x80 ? byte : 0xfffd)),
  computed('ISO-8859-1', LATIN1_LABELS, (byte) => byte),
  ...Object.entries(ISO_PARTS).map(([n, labels]) =>
    page(`ISO-8859-${n}`, `${labels} 8859_${n} cp${28590 + Number(n)}`),
  ),
  ...Object.entries(WINDOWS_PAGES).map(([n, labels]) => page(`windows-${n}`, `cp${n} ${labels}`)),
  ...Object.entries(IBM_PAGES).map(([n, labels]) => page(`IBM${n}`, `cp${n} ${labels}`)),
  ...Object.entries(OTHERS).map(([name, labels]) => page(name, labels)),
  computed('x-user-defined', '', (byte) => (byte < 0x80 ? byte : 0xf700 + byte)),
]

function page(name: string, labels: string): EncodingEntry {
  return { name, labels, tables: [SINGLE_BYTE_PAGES], load: () => pageCodec(name, readPage(SINGLE_BYTE_PAGES, name)) }
}

function computed(name: string, labels: string, unitOf: (byte: number) => number): EncodingEntry {
  const characters = (): string => String.fromCharCode(...Array.from({ length: 0x100 }, (_, byte) => unitOf(byte)))
  return { name, labels, load: () => singleByteCodec(name, characters()) }
}
