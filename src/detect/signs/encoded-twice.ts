import { getEncoding } from '../../../encodings/registry.js'
import { indexOfRange } from '../../../encodings/simd/index-of-range.js'
import type { LineList } from '../../../encodings/simd/line-list.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'
import { mayBeChance } from '../chance-utf8.js'
import type { SeenLine, Sign } from './seen-line.js'

/** How UTF-8 starts to look in each code page that it is often taken for: a lead byte, and then a trail byte. */
const LOOKS = Object.entries({
  'windows-1252': /[\xc2-\xf0][\x80-\xbfŒœŠšŸŽžƒˆ˜\u2013-\u203a€™]/g,
  'windows-1251': /[РС][^\0-\x7fА-я][РС][^\0-\x7fА-я]/g,
  'windows-1250': /[ĂĹÄ](?<=[a-z].)[^\0-\x7f]/g,
})
const PAGES = [...LOOKS.map(([page]) => page), 'iso-8859-1']
/** This many code units on each side of a word help to tell its page. */
const CONTEXT = 1000
const ANY_LOOK = new RegExp(LOOKS.map(([, look]) => look.source).join('|'))
/** A search for these is fast, and garbled text soon has one: a Latin-1 sign or capital, or the `â` or `ð` of a sign. */
const ANCHORS = [
  [0x80, 0xdb],
  [0xe2, 0xe2],
  [0xf0, 0xf0],
]
/** The longest look. */
const LOOK_UNITS = 4
/** A word in capitals and a closing sign, such as `IRMÃ”`, is valid UTF-8 by chance. */
const CAPITALS_AND_SIGN = /^[A-Z].[\xa0»®°²³–—’“”…›™][^A-Za-z]?$/s
/** A quotation has at most this many code units on each side. */
const REACH = 12

/** A word that was garbled by reading its UTF-8 in a code page. */
export interface Garbling {
  readonly line: number
  readonly page: string
  readonly garbled: string
  readonly meant: string
}

/** Finds the first word of a text that was encoded twice, as `cafÃ©` was. */
export class EncodedTwice implements Sign {
  private found = false
  /** The last search, which holds for as long as the reader is before what it found. */
  private searched = { text: '', from: 0, index: -1 }
  private readonly report: (garbling: Garbling) => void

  constructor(report: (garbling: Garbling) => void) {
    this.report = report
  }

  firstSuspect({ text, bounds }: LineList, first: number, limit: number): number {
    const index = this.found || first === limit ? -1 : this.search(text, bounds[2 * first])
    if (index < 0) return limit
    let entry = first
    while (entry < limit && bounds[2 * entry + 2] <= index) entry++
    return entry
  }

  inspect({ text, number }: SeenLine): void {
    if (this.found || findLook(text, 0) < 0) return
    for (const [page, look] of LOOKS) {
      for (const { index } of text.matchAll(look)) {
        const word = readAgain(text, index, page)
        if (word === undefined) continue
        this.found = true
        // The pages have many characters in common, so the words around this one have their say.
        const around = text.slice(Math.max(0, index - CONTEXT), index + CONTEXT)
        const best = [page, ...PAGES].find((one) => hasAll(one, around) && readAgain(text, index, one))
        const isLatin1 = !hasAll(page, word.garbled)
        const chosen = best ?? (isLatin1 ? 'iso-8859-1' : page)
        this.report({ line: number, page: chosen, ...(readAgain(text, index, chosen) ?? word) })
        return
      }
    }
  }

  private search(text: string, from: number): number {
    const { searched } = this
    if (searched.from > from || (searched.index >= 0 && searched.index < from) || searched.text !== text) {
      this.searched = { text, from, index: findLook(text, from) }
    }
    return this.searched.index
  }
}

/** The index of the first anchor that has one of the looks around it, or -1. */
function findLook(text: string, from: number): number {
  const start = indexOfRange(text, from, ANCHORS[0][0], ANCHORS[2][1])
  if (start < 0) return -1
  let found = text.length
  for (const [first, last] of ANCHORS) {
    let at = indexOfRange(text, start, first, last)
    while (at >= 0 && at < found) {
      if (ANY_LOOK.test(text.slice(Math.max(0, at - LOOK_UNITS), at + LOOK_UNITS))) found = at
      else at = indexOfRange(text, at + 1, first, last)
    }
  }
  return found < text.length ? found : -1
}

/** The word at `index`, if all of it is UTF-8 that was read in the page. */
function readAgain(text: string, index: number, page: string): Pick<Garbling, 'garbled' | 'meant'> | undefined {
  const before = text.slice(Math.max(0, index - REACH), index)
  // Text that is garbled is so from its first character outside ASCII.
  if (/[^\0-\x7f]$/.test(before)) return undefined
  const [rest] = /^[^\0-@[-`{-\x7f]*/.exec(text.slice(index, index + REACH)) as string[]
  if (CAPITALS_AND_SIGN.test(before.slice(-1) + text.slice(index, index + 3))) return undefined
  const garbled = (/[A-Za-z]*$/.exec(before) as string[])[0] + rest
  const bytes = Array.from(garbled, (char) => byteOf(char, page))
  if (bytes.includes(undefined)) return undefined
  const { status, text: meant, read } = utf8.decode(Uint8Array.from(bytes as number[]), 0, false)
  const isValid = status === 'done' || (status === 'incomplete' && rest.length === REACH)
  return isValid && !mayBeChance(meant) ? { garbled: garbled.slice(0, read), meant } : undefined
}

/** The C1 controls stand for themselves, as they do where the page was Latin-1. */
function byteOf(char: string, page: string): number | undefined {
  return char < '\xa0' ? char.charCodeAt(0) : getEncoding(page).encode?.(char, 0, true).bytes[0]
}

/** Whether `convert` can write all of a text in the page. It takes an unassigned byte for the C1 control. */
function hasAll(page: string, text: string): boolean {
  const codec = getEncoding(page)
  const isUnassigned = (unit: number): boolean => unit < 0xa0 && codec.decode(Uint8Array.of(unit), 0, true).text === ''
  return Array.from(text).every(
    (char) => codec.encode?.(char, 0, true).status === 'done' || isUnassigned(char.charCodeAt(0)),
  )
}
