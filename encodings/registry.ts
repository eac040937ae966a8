import type { Codec } from './codec.js'
import { deferred } from './platform/index.js'
import type { EncodingEntry, SmallerSet } from './shared/entry.js'
import { keyOf, keysOf, labelsOf, withUsualPrefix } from './shared/labels.js'
import { unicodeEntries } from './unicode/entries.js'

const catalogue = deferred(() => import('./catalogue.js'), 'encoding')

/** Of an unknown label, this much is shown and compared. */
const LONGEST_LABEL = 64
/** A program may take its labels from its input, so only this many spellings are remembered. */
const MOST_REMEMBERED = 1000

/** All that a label says. */
interface Meaning {
  readonly entry: EncodingEntry
  readonly followsBom: boolean
  readonly writesBom: boolean
  readonly smallerSet: SmallerSet | undefined
}

const UTF_8: Meaning = { entry: unicodeEntries[0], followsBom: false, writesBom: false, smallerSet: undefined }

/** The usual labels are spared the search, whose first run costs a good part of a millisecond. */
const meanings = new Map(['utf-8', 'utf8', 'UTF-8'].map((label) => [label, UTF_8]))
const codecs = new Map<EncodingEntry, Codec>()

/**
 * Returns the codec that a label names, the same object each time. Case and punctuation are ignored.
 *
 * @throws A `RangeError` with the code `ERR_ENCODING_NOT_SUPPORTED` if the label is unknown.
 */
export function getEncoding(label: string): Codec {
  const { entry } = meaningOf(label)
  let codec = codecs.get(entry)
  if (codec === undefined) {
    codec = entry.load()
    codecs.set(entry, codec)
  }
  return codec
}

/** Returns the canonical name of every built-in encoding. */
export function listEncodings(): string[] {
  return allEntries().map((entry) => entry.name)
}

/** Returns the labels of an encoding, apart from its canonical name and the other ways to write a page's number. */
export function listLabels(name: string): string[] {
  const { entry } = meaningOf(name)
  return labelsOf(entry).filter((label) => keyOf(label) !== keyOf(entry.name))
}

/** Returns the name of every table that an encoding may load, to decode or to encode. */
export function listTables(label: string): string[] {
  return [...new Set(meaningOf(label).entry.tables)]
}

/** Whether a label, such as `utf-16`, leaves the byte order to a BOM. `getEncoding` takes it for little-endian. */
export function followsBom(label: string): boolean {
  return unicodeMeaningOf(label)?.followsBom ?? false
}

/** Whether a label, such as `utf-8-sig`, asks a writer to start with a BOM. */
export function writesBom(label: string): boolean {
  return unicodeMeaningOf(label)?.writesBom ?? false
}

/** The set that a label such as `gb2312` names, where the encoding that it leads to has more. */
export function smallerSetOf(label: string): SmallerSet | undefined {
  return meaningOf(label).smallerSet
}

function allEntries(): EncodingEntry[] {
  return [...unicodeEntries, ...catalogue().legacyEntries]
}

/** Also gives the meaning of any label that has been looked up before. It never loads the catalogue. */
function unicodeMeaningOf(label: string): Meaning | undefined {
  return meanings.get(label) ?? search(label, unicodeEntries)
}

function meaningOf(label: string): Meaning {
  const meaning = fixedMeaningOf(label)
  if (meaning) return meaning
  if (catalogue().isSystemLabel(label)) return systemMeaningOf(label)
  const shown = label.slice(0, LONGEST_LABEL)
  const suggestion = catalogue().suggestLabel(keyOf(shown), allEntries())
  const advice = suggestion ? `did you mean "${suggestion}"?` : '`fgetwln encodings` and listEncodings() list them all'
  const message = `unknown encoding ${JSON.stringify(shown)}; ${/\/\/\w/.test(shown) ? 'a suffix such as //IGNORE is only for writing' : advice}`
  throw notSupported(message)
}

function fixedMeaningOf(label: string): Meaning | undefined {
  return unicodeMeaningOf(label) ?? search(label, catalogue(label).legacyEntries)
}

function systemMeaningOf(label: string): Meaning {
  const setting = catalogue().systemSetting(label)
  const meaning = setting.label && fixedMeaningOf(setting.label)
  if (meaning) return meaning
  throw notSupported(`the label "${label}" means ${setting.description} here, which is not supported; name an encoding`)
}

function notSupported(message: string): Error {
  return Object.assign(new RangeError(message), { code: 'ERR_ENCODING_NOT_SUPPORTED' })
}

/** Most programs use one label, so a search costs less than the building of an index would. */
function search(label: string, entries: readonly EncodingEntry[]): Meaning | undefined {
  if (typeof label !== 'string') {
    const found = label === null ? 'null' : typeof label
    const message = `an encoding label must be a string such as 'utf-8', but got ${found}`
    throw Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_TYPE' })
  }
  const key = keyOf(label)
  if (key === '') return undefined
  const [exact, usual] = [` ${key} `, ` ${withUsualPrefix(key)} `]
  const isIn = (labels: string | undefined): boolean => {
    const keys = labels === undefined ? '' : keysOf(labels)
    return keys.includes(exact) || keys.includes(usual)
  }
  const entry = entries.find(({ name }) => name === label) ?? entries.find((each) => isIn(labelsOf(each).join(' ')))
  if (entry === undefined) return undefined
  const smallerSet = isIn(entry.smaller?.labels) ? entry.smaller?.set : undefined
  const meaning = { entry, followsBom: isIn(entry.orderless), writesBom: isIn(entry.signed), smallerSet }
  if (meanings.size < MOST_REMEMBERED && label.length <= LONGEST_LABEL) meanings.set(label, meaning)
  return meaning
}
