import { once } from '../../encodings/shared/once.js'

/** An encoding that a guess may name. */
export interface Candidate {
  readonly name: string
  /** The cost in bits of a file being in this encoding at all. Of two that read a sample alike, the commoner is named. */
  readonly rarity: number
  /** jschardet's names for it. It has none for some. */
  readonly modelNames: readonly string[]
}

/** By rarity. Each entry is a canonical name, then jschardet's names, joined by `=`. */
const ASCII_COMPATIBLE: Record<number, string> = {
  0: 'windows-1252=cp1252',
  2: `windows-1251=cp1251 GB18030=gb18030 Shift_JIS=cp932=shift_jis_2004`,
  3: `windows-1250=cp1250 windows-1254=cp1254 EUC-KR=cp949=euc_kr Big5=big5hkscs`,
  4: `ISO-8859-1=iso8859-1 ISO-8859-15=iso8859-15 ISO-8859-2=iso8859-2 EUC-JP=euc_jis_2004 windows-1253=cp1253
    windows-1255=cp1255 windows-1256=cp1256 windows-874=cp874=tis-620`,
  5: 'windows-1257=cp1257 KOI8-R=koi8-r ISO-8859-7=iso8859-7 IBM866=cp866',
  7: `IBM850=cp850 IBM437=cp437 macintosh=mac-roman KOI8-U=koi8-u ISO-8859-5=iso8859-5 ISO-8859-6=iso8859-6
    ISO-8859-8=iso8859-8 ISO-8859-9=iso8859-9 windows-1258=cp1258`,
  9: `ISO-8859-13=iso8859-13 IBM852=cp852 x-mac-cyrillic=mac-cyrillic ISO-8859-3=iso8859-3 ISO-8859-4=iso8859-4
    ISO-8859-16=iso8859-16`,
  12: `IBM855=cp855 IBM858=cp858 IBM737=cp737 IBM775=cp775 IBM857=cp857 IBM862=cp862 IBM720=cp720 IBM865=cp865
    x-mac-ce=mac-latin2 x-mac-greek=mac-greek Johab=johab EUC-TW VISCII KZ-1048=kz1048`,
  16: `ISO-8859-10=iso8859-10 ISO-8859-14=iso8859-14 IBM860=cp860 IBM861=cp861 IBM863=cp863 IBM869=cp869 IBM1125=cp1125
    x-mac-icelandic=mac-iceland x-mac-turkish=mac-turkish hp-roman8=hp-roman8 KOI8-T=koi8-t PTCP154=ptcp154`,
}

const EBCDIC: Record<number, string> = {
  12: 'IBM037',
  13: 'IBM1047 IBM500',
  14: 'IBM1140 IBM273 IBM1148',
  16: 'IBM277 IBM278 IBM280 IBM284 IBM285 IBM297 IBM1141',
  18: `IBM871 IBM875 IBM1026 IBM1142 IBM1143 IBM1144 IBM1145 IBM1146 IBM1147 IBM1149
    IBM939 IBM930 IBM933 IBM935 IBM937`,
  20: 'IBM870 IBM1025 IBM1112 IBM424 IBM420 IBM838',
}

/** From the commonest to the rarest. */
export const asciiCompatibleCandidates: () => readonly Candidate[] = once(() => parse(ASCII_COMPATIBLE))

/** From the commonest to the rarest. */
export const ebcdicCandidates: () => readonly Candidate[] = once(() => parse(EBCDIC))

function parse(table: Record<number, string>): Candidate[] {
  return Object.entries(table).flatMap(([rarity, entries]) =>
    entries.split(/\s+/).map((entry) => {
      const [name, ...modelNames] = entry.split('=')
      return { name, rarity: Number(rarity), modelNames }
    }),
  )
}
