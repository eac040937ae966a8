// Where the stateless encodings differ from glibc's iconv, as byte sequences in hex and ranges of them. The page
// docs/encoding-differences.md gives the reasons.

/** By canonical name. */
export const SINGLE_BYTE_DIFFERENCES = {
  'windows-1255': 'ca',
  IBM856: '1a 1c 7f ee fa',
  IBM922: 'af',
  IBM1046: '83-86 a1-a3 a5 d8 f6',
  IBM1133: 'a0 df ff',
  IBM1161: '1a 1c 7f',
  macintosh: 'c6 f0',
  'KOI8-RU': '93 96-99 9b-9d 9f',
  'x-mac-cyrillic': 'a2 b6',
  'x-mac-icelandic': 'a0 bd c6 d0 d1 d7 dc dd e0 f0 f6 f7',
}

/** Labels that WHATWG, iconv-lite or Java gives to one encoding, and glibc to another. */
export const OTHER_MEANING = ['KOI8', 'KOI-8', 'THAI8', 'TURKISH8', 'CP5347', 'IBM5347', 'IBM-5347', 'CSIBM5347']

/** The encodings that glibc lacks. */
export const NOT_IN_GLIBC = `CESU-8 IBM720 IBM808 x-mac-croatian x-mac-greek x-mac-romanian x-mac-thai x-mac-turkish
  x-user-defined`.split(/\s+/)

const JIS_SYMBOLS = { shiftJis: '8160 8161 817c 8191 8192 81ca', eucJp: 'a1c1 a1c2 a1dd a1f1 a1f2 a2cc' }

/**
 * By glibc's label. `changed`: both have a character, but not the same. `onlyGlibc` and `onlyOurs`: the other rejects
 * the sequence. An `onlyOurs` of `'any'` says that glibc's encoding is a subset of the one that the label names here.
 */
export const MULTI_BYTE_DIFFERENCES = {
  CP932: { onlyOurs: '80' },
  SHIFT_JIS: { changed: `5c 7e ${JIS_SYMBOLS.shiftJis}`, onlyOurs: '80 8740-879c ed40-fc4b' },
  'EUC-JP': { changed: JIS_SYMBOLS.eucJp, onlyGlibc: '80-9f', onlyOurs: 'ada1-adfc f9a1-fcfe' },
  GBK: {
    onlyOurs: `a140-a1a0 a240-a2a0 a2ab-a2b0 a2e3 a2e4 a2ef a2f0 a2fd-a3a0 a440-a4a0 a4f4-a5a0 a5f7-a6a0 a6b9-a6c0
      a6d9-a6df a6ec a6ed a6f3 a6f6-a7a0 a7c2-a7d0 a7f2-a7fe a896-a8a0 a8bc a8bf a8c1-a8c4 a8ea-a8fe a958 a95b a95d-a95f
      a989-a995 a997-a9a3 a9f0-a9fe aaa1-aafe aba1-abfe aca1-acfe ada1-adfe aea1-aefe afa1-affe d7fa-d7fe f8a1-f8fe
      f9a1-f9fe faa1-fafe fba1-fbfe fca1-fcfe fda1-fdfe fe50-fefe`,
  },
  GB2312: { changed: 'a1a4 a1aa', onlyOurs: 'any' },
  GB18030: { changed: 'a3a0 fe51-fe53 fe6c fe76 fe91', onlyOurs: '80 82359037-82359134 84318236-84318335' },
  'BIG5-HKSCS': {
    changed: 'a145 a14e a1c2 a1e3 a1f2 a1f3 a241 a242 a244 a246 a247',
    onlyGlibc: '80',
    onlyOurs: `8e69 8e6f 8e7e 8eab 8eb4 8ecd 8ed0 8f57 8f69 8f6e 8fcb 8fcc 8ffe 906d 907a 90dc 90f1 91bf 9244 92af-92b2
      92c8 92d1 9447 94ca 95d9 9644 96ed 96fc 9b76 9b78 9b7b 9bc6 9bde 9bec 9bf6 9c42 9c53 9c62 9c68 9c6b 9c77 9cbc 9cbd
      9cd0 9d57 9d5a 9dc4 9ea9 9eef 9efd 9f60 9f66 9fcb 9fd8 a063 a077 a0d5 a0df a0e4 a15a a1c3 a1c5 a1fe a240 a2cc a2ce
      a3c0-a3e1 c6cf c6d3 c6d5 c6d7 c6de c6df fa5f fa66 fabd fac5 fad5 fb48 fbb8 fbf3 fbf9 fc4f fc6c fcb9 fce2 fcf1 fdb7
      fdb8 fdbb fdf1 fe52 fe6f feaa fedd`,
  },
  BIG5: { changed: 'c6a1-c8fe f9fe', onlyGlibc: '80 c8a5-c8cc c8f2-c8f4', onlyOurs: '8740-a0fe a3c0-a3e0 fa40-fefe' },
  CP949: {},
  'EUC-KR': { onlyGlibc: '80-9f a2e8', onlyOurs: 'any' },
}
