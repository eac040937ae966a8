// Writes the tables that come from iconv-lite into encodings/tables/iconv/. The build runs this.
import { mkdirSync, rmSync } from 'node:fs'
import * as tables from './tables/iconv-lite.js'
import { graphicPart, pack, writeTable } from './tables/pack.js'

const folder = new URL('../encodings/tables/iconv/', import.meta.url)
rmSync(folder, { recursive: true, force: true })
mkdirSync(folder)

const write = (name, table, options) => writeTable(`iconv/${name}`, pack(table, options))
const avoiding = (isLastResort) => ({ choose: (_text, codes) => codes.find((code) => !isLastResort(code)) })

/** The lower pairs of the six characters for which WHATWG's "index Big5 pointer" takes the last. */
const LOWER_TWINS = [0xa2a4, 0xa2a5, 0xa2a6, 0xa2a7, 0xa2cc, 0xa2ce]
const isHongKongOrTwin = (pair) => pair < 0xa100 || LOWER_TWINS.includes(pair)
const isNecCopyOfIbm = (pair) => pair >= 0xed00 && pair < 0xf000

const [gb18030, eucKr] = [tables.gb18030(), tables.eucKr()]
write('shift-jis', tables.shiftJis(), avoiding(isNecCopyOfIbm))
write('euc-jp', tables.eucJp())
write('jis0212', tables.jis0212())
write('gb18030', gb18030)
write('gb18030-four-bytes', tables.gb18030FourBytes())
write('gb2312', tables.gb2312(), { base: graphicPart(gb18030) })
write('big5', tables.big5(), avoiding(isHongKongOrTwin))
write('euc-kr', eucKr)
write('ksx1001', tables.ksx1001(), { base: graphicPart(eucKr) })
writeTable('iconv/single-byte', Object.fromEntries(tables.singleBytePages().map(([name, page]) => [name, pack(page)])))
