// What the name of a log's file says: its date, its counter, and its shape, which is the name with those masked.

import { basename, dirname, join, sep } from 'node:path'

const PACKING = /\.(gz|bz2|xz|zst|lz4|lz|lzo|lzma|br|zip|Z)$/
/** `app.log~` is an editor's, but `app.log.~1~` is what `mv --backup=numbered` rotates to. */
const TEMPORARY =
  /\.(lck|lock|pid|tmp|temp|swp|swx|part)$|(?<!~\d+)~$|-audit\.json$|^(lock|state|newstate|processed|config)$/
/** Logback gives a file this ending while it compresses it. */
const BEING_PACKED = /\d{9,}\.tmp$/
/** multilog's `previous` is about to get a name with the present time. */
const LATEST_TAI64N = `@${'f'.repeat(24)}.s`

const DAY = String.raw`(?:19|20)\d\d([-_./]?)(?:0[1-9]|1[0-2])(?:\1(?:[0-2]\d|3[01])(?:\d{2,9})?)?`
const TIME = String.raw`[-T_ .]\d\d(?:[-_:.]?\d\d){1,2}(?:[.,-]\d{3})?|[T_ ]\d\d`
/** A date that sorts as it is written: one that starts with its year, seconds or ms since 1970, or TAI64N. */
const DATE = new RegExp(String.raw`@[\da-f]{24}|(?<!\d)(?:${DAY}(?:${TIME})?|1\d{9}(?:\d{3})?)(?!\d)`, 'g')
/** The numbers that a logger adds after a date, or after the extension. */
const AFTER_DATE = /^(?:[-_.:T]\d+)+|\.\d+$|^\.[su]$/g
const LAST_NUMBER = /([-_.]?)(\d+)(?=\D*$)/
const WEEKDAY = '(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?'
const MONTH = '(?:jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec)(?:r?uary|ch|il|e|y|ust|t?ember|ober)?'
const CALENDAR_WORD = new RegExp(`(?<![a-z])(?:${WEEKDAY}|${MONTH})(?![a-z])`, 'gi')
/** A date that ends with its year, or a week. */
const OTHER_DATE = /(?<!\d)(?:\d\d[-_.]?(?:\d\d|[a-z]{3})[-_.]?20\d\d|20\d\d-?W\d\d)(?!\d)/i
/** A UUID or a hash, which tells nothing of the order. */
const ID = /(?<![\da-z])(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{6,})(?![\da-z])/gi
/** What may differ between one file of a log and the next. */
const VARIABLE = new RegExp(String.raw`${ID.source}|${CALENDAR_WORD.source}|\d+`, 'gi')
/** What people and their programs call a copy. Some loggers rotate to such a name too. */
const COPY = /(?<![a-z])(?:ba?k|bkp|backup|copy|old|orig|save?)(?![a-z])/i
/** What a rotation adds to the name of a log. */
const STAMP = /^[._-]?\d[\d._:T-]*Z?$/

export interface Name {
  readonly isDated: boolean
  /** The digits of the last number that is no part of the date. */
  readonly counter: string | undefined
  /** The name without the counter. */
  readonly base: string
  /** The name with the counter masked. */
  readonly series: string
  /** The name with the date and the counter masked. */
  readonly shape: string
  /** The name without the date and the counter. */
  readonly bare: string
}

/** Takes a name with no compressor's extension. It may start with directories. */
export function parseName(name: string): Name {
  const date = [...name.matchAll(DATE)].at(-1)
  const dateEnd = date ? date.index + date[0].length : 0
  const [start, rest] = [name.slice(0, dateEnd), name.slice(dateEnd)]
  const [base, series] = ['', '$1#'].map((mask) => start + rest.replace(LAST_NUMBER, mask))
  const counter = LAST_NUMBER.exec(rest)?.[2]
  if (date === undefined) return { isDated: false, counter, base, series, shape: series, bare: base }
  const before = name.slice(0, date.index).replace(/\d+(?=.*\/)/g, '#')
  const after = rest.replace(AFTER_DATE, '')
  return {
    isDated: true,
    counter,
    base,
    series,
    shape: `${before}#${after}`,
    bare: before.replace(/[-_.]$/, '') + after,
  }
}

/** Splits off a compressor's extension. `others` are the names in the same directory. */
export function unpackName(name: string, others: readonly string[]): { plain: string; packing?: string } {
  if (name === 'previous' && others.includes('lock')) return { plain: LATEST_TAI64N }
  if (BEING_PACKED.test(name)) {
    const start = name.replace(BEING_PACKED, '')
    if (/[a-z]$/i.test(start)) return { plain: start }
    const archives = others.filter((other) => other.startsWith(start) && PACKING.test(other))
    const fitting = archives.map((other) => other.replace(PACKING, '')).filter((plain) => name.startsWith(plain))
    return { plain: fitting.sort().at(-1) ?? name }
  }
  const packing = PACKING.exec(name)
  return packing ? { plain: name.slice(0, packing.index), packing: packing[1] } : { plain: name }
}

export function isTemporary(name: string): boolean {
  return TEMPORARY.test(name)
}

export function mayBeCopy(name: string): boolean {
  return COPY.test(name)
}

export function isPackingOrTemporary(name: string): boolean {
  return PACKING.test(name) || isTemporary(name)
}

/** rotating-file-stream lists the files that it has rotated `app.log` to in `app.log.txt`. */
export function isHistory(name: string, others: readonly { name: string }[]): boolean {
  if (!name.endsWith('.log.txt')) return false
  const log = name.slice(0, -'.txt'.length)
  return others.some((other) => /^\d{8}-\d{4}-/.test(other.name) && other.name.replace(PACKING, '').endsWith(log))
}

/** Whether a logger may come back to the name, as to that of a weekday or an hour. */
export function mayBeReused(name: string): boolean {
  const { isDated, counter } = parseName(name)
  return !isDated && (counter === undefined || (counter.length === 2 && Number(counter) < 60))
}

/** What a name such as `app.log.1` or `app-2026-01-31.log` adds to the log's, and whether it does so at the end. */
export function stampOf(name: string, logName: string): { stamp: string; isAppended: boolean } | undefined {
  const isAppended = name.startsWith(logName)
  const { name: start, ext: end } = isAppended ? { name: logName, ext: '' } : splitExtension(logName)
  const stamp = name.startsWith(start) && name.endsWith(end) ? name.slice(start.length, name.length - end.length) : ''
  return STAMP.test(stamp) ? { stamp, isAppended } : undefined
}

function splitExtension(name: string): { name: string; ext: string } {
  const dot = name.lastIndexOf('.')
  return dot > 0 ? { name: name.slice(0, dot), ext: name.slice(dot) } : { name, ext: '' }
}

/** The shape of a name beside a log. The digits of the log's own name stay. `undefined` if it has no number. */
export function shapeOf(name: string, logName: string): string | undefined {
  const { isDated, counter, shape } = parseName(name)
  const added = isDated ? undefined : stampOf(name, logName)
  if (added === undefined) return isDated || counter !== undefined ? shape : undefined
  const start = added.isAppended ? logName.length : splitExtension(logName).name.length
  return name.slice(0, start) + added.stamp.replace(/\d+/g, '#') + name.slice(start + added.stamp.length)
}

/** Whether a logger might go on from one name to the other: `app.log` to `app1.log`, or `app.7.log` to `app.8.log`. */
export function isSibling(name: string, logName: string): boolean {
  if (name === logName || (name[0] !== logName[0] && logName.search(VARIABLE) !== 0)) return false
  if (hasId(name) || hasId(logName)) {
    if (masked(name) === masked(logName) || stampOf(withoutIds(name), logName)) return true
  }
  const own = parseName(logName)
  // Loggers give their numbered files an extension. `part-1` and `part-2` are more likely two things.
  if (!own.isDated && own.counter !== undefined && !name.includes('.')) return false
  if (stampOf(name, logName)) return true
  return own.isDated ? own.shape === parseName(name).shape : masked(name) === masked(logName)
}

export function masked(name: string): string {
  return name.replace(VARIABLE, '#')
}

/** The name with a number in the place of each id. Digits alone are a number already. */
export function withoutIds(name: string, number = 0): string {
  return name.replace(ID, (id) => (/^\d+$/.test(id) ? id : `${number}`))
}

export function hasId(name: string): boolean {
  return withoutIds(name) !== name
}

/** For each of the folders in a path, whether it is a date or a part of one, as in `2026-01-31` and `2026/01/31`. */
export function areDates(folders: readonly string[]): boolean[] {
  let isDate = false
  return folders.map((name) => {
    const part = isDate ? /^(\w+=)?\d\d?$/ : /^(\w+=)?20\d\d$/
    isDate = part.test(name) || parseName(name).isDated || OTHER_DATE.test(name)
    return isDate
  })
}

/** Compares names, with their numbers by value. */
export function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map(sortKey)
  return first < second ? -1 : Number(first > second)
}

export function sortKey(name: string): string {
  const padded = name.replace(/@[\da-f]{24}|\d+/g, (digits) => digits.padStart(20, '0'))
  // A name comes before the same name with a further number.
  return padded.replace(/[-_.](?=\d)/g, '~')
}

/** A pattern for both files, and for their archives. */
export function patternFor(path: string, other: string): string {
  // Dates and ids are made to differ, as they will in time.
  const [first, second] = [path, other].map((name, index) =>
    [DATE, OTHER_DATE, CALENDAR_WORD].reduce(
      (text, part) => text.replace(part, `${index}`),
      withoutIds(basename(name), index),
    ),
  )
  let length = 0
  while (length < first.length && first[length] === second[length]) length++
  const extension = /\.[a-z]{2,}(?=[\d._:T-]*$)/i.exec(first)
  const isInside = extension !== null && length < extension.index + extension[0].length && second.includes(extension[0])
  const start = first.slice(0, isInside ? Math.min(length, extension.index) : length).replace(/\d+$/, '')
  const steps = escaped(join(dirname(path), `${start}_`).slice(0, -1)).split('/')
  // A file that is named by its day will be in another folder next month.
  const dates = dirname(path) !== dirname(other) || /\d/.test(basename(path)) ? areDates(steps.slice(0, -1)) : []
  const glob = steps.map((step, index) => (dates[index] ? step.replace(VARIABLE, '*').replace(/\*+/g, '*') : step))
  return `${glob.join('/')}*${isInside ? `${extension[0]}*` : ''}`
}

function escaped(path: string): string {
  return path.replaceAll(sep, '/').replace(/[*?[\]{}()\\]|^!/g, '\\$&')
}
