// Writes the committed tables in encodings/tables/, by asking ICU and glibc about every code. It needs uconv, glibc and
// Python. Run it with `node scripts/generate-tables.js`.
import { icuDecodeEach, icuEncodeEach } from '../test/support/icu.js'
import { glibcDecodeEach, glibcEncodeEach, hasGlibc } from '../test/support/oracles.js'
import * as iconvLite from './tables/iconv-lite.js'
import { BYTES, bytesOf, GRAPHIC_PAIRS, graphicPart, pack, pairsOf, range, tableOf, writeTable } from './tables/pack.js'

const EBCDIC_PAGES = `037 273 277 278 280 284 285 290 297 420 424 500 838 870 871 875 1025 1026 1047 1112 1122 1123
  1140 1141 1142 1143 1144 1145 1146 1147 1148 1149 1153 1154 1155 1156 1157 1158 1160`.split(/\s+/)
const SHIFT_OUT = 0x0e
const SHIFT_IN = 0x0f

const ICU = { decodeEach: icuDecodeEach, encodeEach: icuEncodeEach }
const GLIBC = { decodeEach: glibcDecodeEach, encodeEach: glibcEncodeEach }

/** A table, and the way to ask which of several codes is written. `frame` gives the bytes that stand for a code. */
function learn(program, label, codes, frame = bytesOf) {
  const table = tableOf(codes, program.decodeEach(label, codes.map(frame)))
  // A byte that is a character begins no pair, unless a shift came before.
  if (frame === bytesOf) for (const code of codes) if (code > 0xff && table.has(code >> 8)) table.delete(code)
  const texts = [...new Set(table.values())]
  const written = new Map(program.encodeEach(label, texts).map((bytes, i) => [texts[i], bytes]))
  const choose = (text, twins) => twins.find((code) => written.get(text)?.equals(Buffer.from(frame(code))))
  return { table, choose }
}

/** Returns the table, for use as the base of another. */
function write(name, { table, choose }, base) {
  writeTable(name, pack(table, { base, choose }))
  return table
}

function shiftingPage(page, base) {
  const codes = [...BYTES, ...pairsOf(range(0x40, 0xfe), range(0x40, 0xfe))]
  const frame = (code) => (code > 0xff ? [SHIFT_OUT, ...bytesOf(code), SHIFT_IN] : [code])
  const isShift = (code) => code === SHIFT_OUT || code === SHIFT_IN
  const characters = codes.filter((code) => !isShift(code))
  return write(`ibm${page}`, learn(ICU, `ibm-${page}`, characters, frame), base)
}

const multiByte = (label) => learn(GLIBC, label, [...BYTES, ...pairsOf(range(0x80, 0xff), range(0x21, 0xfe))])
const afterPrefix = (label, prefix) => learn(GLIBC, label, GRAPHIC_PAIRS, (pair) => [...prefix, ...bytesOf(pair)])
const designated = (label, start) =>
  learn(GLIBC, label, GRAPHIC_PAIRS, (pair) => [...Buffer.from(start), ...bytesOf(pair & 0x7f7f)])

if (!hasGlibc()) throw new Error("some tables come from glibc's iconv, and no other")

const pages = EBCDIC_PAGES.map((page) => [`IBM${page}`, learn(ICU, `ibm-${Number(page)}`, BYTES)])
writeTable('ebcdic', Object.fromEntries(pages.map(([name, { table, choose }]) => [name, pack(table, { choose })])))

const ibm930 = shiftingPage(930)
shiftingPage(939, ibm930)
shiftingPage(1399, shiftingPage(1390, ibm930))
shiftingPage(1364, shiftingPage(933))
shiftingPage(1388, shiftingPage(935))
shiftingPage(937)

const [shiftJis, eucJp] = [iconvLite.shiftJis(), iconvLite.eucJp()]
write('ibm943', multiByte('IBM943'), shiftJis)
write('shift-jis-2004', multiByte('SHIFT_JISX0213'), shiftJis)
write('euc-jp-ms', multiByte('EUC-JP-MS'), eucJp)
write('jis0212-ms', afterPrefix('EUC-JP-MS', [0x8f]), iconvLite.jis0212())
write('euc-jis-2004', multiByte('EUC-JISX0213'), eucJp)
write('jis0213-2', afterPrefix('EUC-JISX0213', [0x8f]))
write('jis0208', designated('ISO-2022-JP-3', '\x1b$B'), graphicPart(eucJp))

write('johab', multiByte('JOHAB'))
write('cns11643-1', multiByte('EUC-TW'))
for (const plane of [2, 3, 4, 5, 6, 7, 15]) write(`cns11643-${plane}`, afterPrefix('EUC-TW', [0x8e, 0xa0 + plane]))
write('iso-ir-165', designated('ISO-2022-CN-EXT', '\x1b$)E\x0e'), graphicPart(iconvLite.gb18030()))
