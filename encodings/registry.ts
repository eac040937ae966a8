import type { Codec } from './codec.js'
import { ebcdicEntries } from './ebcdic/entries.js'
import type { EncodingEntry } from './shared/entry.js'
import { glibcMultiByteEntries } from './shared/glibc-multi-byte-entries.js'
import { multiByteEntries } from './shared/multi-byte-entries.js'
import { nearest } from './shared/nearest.js'
import { once } from './shared/once.js'
import { shiftingEntries } from './shared/shifting-entries.js'
import { singleByteEntries } from './single-byte/entries.js'
import { unicodeEntries } from './unicode/entries.js'
import { utf8 } from './unicode/utf8.js'

/** The keys of the labels that name UTF-16 or UTF-32 but no byte order. */
const ORDERLESS = ['utf16', 'utf32', 'unicode', 'csunicode']
/** Of an unknown label, this much is shown and compared. */
const LONGEST_LABEL = 64

const entries = once((): EncodingEntry[] => [
  // The order is that of `listEncodings`.
  ...unicodeEntries(),
  ...singleByteEntries(),
  ...multiByteEntries(),
  ...glibcMultiByteEntries(),
  ...shiftingEntries(),
  ...ebcdicEntries(),
])

const entriesByKey = once(() => {
  const byKey = new Map<string, EncodingEntry>()
  for (const entry of entries()) {
    byKey.set(keyOf(entry.name), entry)
    for (const label of entry.labels) byKey.set(keyOf(label), entry)
  }
  return byKey
})

const loaded = new Map<EncodingEntry, Codec>()

/**
 * Returns the codec that a label names, the same object each time. Case and punctuation are ignored.
 *
 * @throws A `RangeError` with the code `ERR_ENCODING_NOT_SUPPORTED` if the label is unknown.
 */
export function getEncoding(label: string): Codec {
  // The usual label is spared the building of the index.
  if (keyOf(label) === 'utf8') return utf8
  const entry = findEntry(label)
  const codec = loaded.get(entry) ?? entry.load()
  loaded.set(entry, codec)
  return codec
}

/** Returns the canonical name of every built-in encoding. */
export function listEncodings(): string[] {
  return entries().map((entry) => entry.name)
}

/** Returns the labels of an encoding, apart from its canonical name. */
export function listLabels(name: string): string[] {
  const entry = findEntry(name)
  return entry.labels.filter((label) => keyOf(label) !== keyOf(entry.name))
}

/** Whether a label, such as `utf-16`, leaves the byte order to a BOM. `getEncoding` takes it for little-endian. */
export function followsBom(label: string): boolean {
  return ORDERLESS.includes(keyOf(label))
}

/** Drops case, punctuation, and the year of an edition, as in `ISO_8859-1:1987`. Outside ASCII only dashes are dropped. */
function keyOf(label: string): string {
  if (typeof label !== 'string') {
    const found = label === null ? 'null' : typeof label
    const message = `an encoding label must be a string such as 'utf-8', but got ${found}`
    throw Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_TYPE' })
  }
  return label.toLowerCase().replace(/:\d{4}\W*$|[^a-z0-9\xa1-\uffff]|[\u2010-\u2015]/g, '')
}

function findEntry(label: string): EncodingEntry {
  const entry = entriesByKey().get(keyOf(label))
  if (entry) return entry
  const shown = label.slice(0, LONGEST_LABEL)
  const message = `unknown encoding ${JSON.stringify(shown)}; did you mean "${nearestLabel(shown)}"?`
  throw Object.assign(new RangeError(message), { code: 'ERR_ENCODING_NOT_SUPPORTED' })
}

function nearestLabel(label: string): string {
  const key = nearest(keyOf(label), entriesByKey().keys())
  const { name, labels } = entriesByKey().get(key) as EncodingEntry
  return [name, ...labels].find((spelling) => keyOf(spelling) === key) ?? name
}
