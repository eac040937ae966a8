// Writes tables in the form that encodings/shared/code-table.ts describes. Here a table is a Map from codes to texts.
import { writeFileSync } from 'node:fs'

const UNASSIGNED = '\ufffd'
/** A row goes on across a gap of this many codes, which is shorter than the start of another. */
const WIDEST_GAP = 4
/** A shorter run of consecutive characters is spelt out. */
const SHORTEST_RUN = 3

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i)
export const pairsOf = (leads, trails) => leads.flatMap((lead) => trails.map((trail) => (lead << 8) | trail))
export const bytesOf = (code) => (code > 0xff ? [code >> 8, code & 0xff] : [code])

export const BYTES = range(0, 0xff)
/** The codes of a 94 by 94 set, as EUC has them. */
export const GRAPHIC_PAIRS = pairsOf(range(0xa1, 0xfe), range(0xa1, 0xfe))

/** The table of the codes that have a text. */
export function tableOf(codes, texts) {
  return new Map(codes.map((code, i) => [code, texts[i]]).filter(([, text]) => text))
}

/** The part of a table that is a 94 by 94 set. */
export function graphicPart(table) {
  return tableOf(
    GRAPHIC_PAIRS,
    GRAPHIC_PAIRS.map((pair) => table.get(pair)),
  )
}

/**
 * With a `base`, only the codes that differ from it are stored. Where several codes have one text, `choose(text, codes)`
 * gives the one to write.
 */
export function pack(table, { base = new Map(), choose = (_text, codes) => codes[0] } = {}) {
  const changed = range(0, 0xffff).filter((code) => table.get(code) !== base.get(code))
  const isSequence = (code) => [...(table.get(code) ?? '')].length > 1
  const cellOf = (code) => (isSequence(code) ? UNASSIGNED : (table.get(code) ?? UNASSIGNED))
  const rows = spansOf(changed).map(([first, last]) => [
    first.toString(16),
    ...withRuns(range(first, last).map(cellOf)),
  ])
  const sequences = [...table].filter(([code]) => isSequence(code)).map(([code, text]) => [code.toString(16), text])
  const repeats = repeatsOf(table, choose).map((code) => code.toString(16))
  return {
    rows,
    ...(sequences.length > 0 && { sequences }),
    ...(repeats.length > 0 && { repeats: repeats.join(' ') }),
  }
}

function spansOf(codes) {
  const spans = []
  for (const code of codes) {
    const span = spans.at(-1)
    if (span && code - span[1] <= WIDEST_GAP + 1) span[1] = code
    else spans.push([code, code])
  }
  return spans
}

function withRuns(cells) {
  const follows = (i) => cells[i]?.length === 1 && cells[i].charCodeAt(0) === cells[i - 1]?.codePointAt(0) + 1
  const parts = ['']
  for (let i = 0; i < cells.length; ) {
    let run = 0
    while (follows(i + run)) run++
    if (run >= SHORTEST_RUN) parts.push(run, '')
    else parts[parts.length - 1] += cells[i]
    i += run >= SHORTEST_RUN ? run : 1
  }
  return parts.filter((part) => part !== '')
}

/** The codes that are lower than the one which is written for their text. */
function repeatsOf(table, choose) {
  const codesByText = new Map()
  for (const [code, text] of table) codesByText.set(text, [...(codesByText.get(text) ?? []), code])
  return [...codesByText].flatMap(([text, codes]) => {
    const chosen = codes.length > 1 ? choose(text, codes) : undefined
    return codes.filter((code) => code < chosen)
  })
}

/** Writes JSON with a row on each line. */
export function writeTable(name, value) {
  const json = JSON.stringify(value)
    .replace(/(?<=\],|\},)(?=\["[0-9a-f]+","|"[\w-]+":)/g, '\n')
    .replace(/[\x7f-\xa0\xad]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
  writeFileSync(new URL(`../../encodings/tables/${name}.json`, import.meta.url), `${json}\n`)
}
