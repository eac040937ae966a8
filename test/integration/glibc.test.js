import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import {
  BYTES,
  everyCharacter,
  MULTI_BYTE,
  nameOf,
  product,
  SINGLE_BYTE,
  sequencesOf,
  textOf,
  UNICODE,
} from '../encodings/sequences.js'
import { toHex } from '../support/chunks.js'
import { glibcDecode, glibcDecodeSkipping, glibcEncode, glibcLabels, hasGlibc } from '../support/oracles.js'
import { MULTI_BYTE_DIFFERENCES, NOT_IN_GLIBC, OTHER_MEANING, SINGLE_BYTE_DIFFERENCES } from './glibc-differences.js'

const STATELESS = [...UNICODE, ...SINGLE_BYTE, ...MULTI_BYTE]
const withoutSlashes = (label) => label.replace(/\/+$/, '')

/** What glibc makes of each sequence, skipping what it rejects. That may swallow some of the line feeds that follow. */
function decodeEach(label, sequences) {
  const input = Buffer.concat(sequences.flatMap((bytes) => [bytes, Buffer.from('\n\n\n\n<!>')]))
  const texts = glibcDecodeSkipping(label, input).split(/\n{1,4}<!>/)
  expect(texts).toHaveLength(sequences.length + 1)
  return texts.slice(0, -1)
}

/** The text of each sequence, or `''` where glibc skips the start of it, or has a character for its first byte. */
function glibcTexts(label, sequences) {
  const singles = decodeEach(label, product(BYTES))
  if (sequences.length === BYTES.length) return singles
  const [texts, afterOne, afterTwo] = [0, 1, 2].map((skip) =>
    decodeEach(
      label,
      sequences.map((bytes) => bytes.subarray(skip)),
    ),
  )
  return sequences.map((bytes, i) => {
    if (bytes.length === 1) return texts[i]
    return singles[bytes[0]] !== '' || texts[i] === afterOne[i] || texts[i] === afterTwo[i] ? '' : texts[i]
  })
}

function isListed(sequence, list = '') {
  const covers = ([first, last = first]) => sequence.length === first.length && sequence >= first && sequence <= last
  return list === 'any' || list.split(/\s+/).some((item) => covers(item.split('-')))
}

/** The sequences that glibc reads otherwise under `label`, apart from those in `known`. */
function unlistedDifferences(label, known) {
  const codec = getEncoding(label)
  const sequences = sequencesOf(codec)
  return glibcTexts(label, sequences).flatMap((theirs, i) => {
    const ours = textOf(codec, sequences[i])
    const kind = ours === '' ? 'onlyGlibc' : theirs === '' ? 'onlyOurs' : 'changed'
    return ours === theirs || isListed(toHex(sequences[i]), known[kind]) ? [] : `${toHex(sequences[i])} ${kind}`
  })
}

/** The labels of each of glibc's loadable encodings, from its configuration. */
function aliasGroups() {
  const roots = ['/usr/lib', '/usr/lib64', ...readdirSync('/usr/lib').map((name) => `/usr/lib/${name}`)]
  const files = roots.flatMap((root) => [
    `${root}/gconv/gconv-modules`,
    `${root}/gconv/gconv-modules.d/gconv-modules-extra.conf`,
  ])
  const config = files
    .filter((file) => existsSync(file))
    .map((file) => readFileSync(file, 'latin1'))
    .join('\n')
  const groups = new Map()
  for (const [, label, target] of config.toUpperCase().matchAll(/^(?:ALIAS|MODULE)\s+(\S+)\s+(\S+)/gm)) {
    const key = target === 'INTERNAL' ? label : target
    groups.set(key, [...(groups.get(key) ?? []), withoutSlashes(label)])
  }
  return [...groups.values()].map((labels) => labels.filter((label) => label !== 'INTERNAL'))
}

describe.skipIf(!hasGlibc())("against glibc's iconv", () => {
  test('every byte of each single-byte encoding, under each of its labels, but for the known differences', () => {
    const labels = glibcLabels().filter(
      (label) => SINGLE_BYTE.includes(nameOf(label)) && !OTHER_MEANING.includes(label),
    )
    expect(labels.length).toBeGreaterThan(300)
    for (const label of labels) {
      const known = SINGLE_BYTE_DIFFERENCES[nameOf(label)]
      expect(unlistedDifferences(label, { changed: known, onlyOurs: known, onlyGlibc: known }), label).toEqual([])
    }
  })

  test.each(Object.entries(MULTI_BYTE_DIFFERENCES))(
    'every sequence of %s, but for the known differences',
    (label, known) => {
      expect(unlistedDifferences(label, known).slice(0, 50)).toEqual([])
    },
  )

  test.each([...UNICODE.filter((name) => !NOT_IN_GLIBC.includes(name)), 'UCS-4'])('every character in %s', (label) => {
    const text = everyCharacter()
    const bytes = glibcEncode(label, text)
    expect(textOf(getEncoding(label), bytes) === text).toBe(true)
    expect(bytes.equals(getEncoding(label).encode(text, 0, true).bytes)).toBe(true)
  })

  test('every character beyond U+FFFF, as GB18030 is written here', () => {
    const text = everyCharacter().slice(0x10000 - 0x800)
    const { bytes } = getEncoding('GB18030').encode(text, 0, true)
    expect(textOf(getEncoding('GB18030'), bytes) === text).toBe(true)
    expect(glibcDecode('GB18030', bytes) === text).toBe(true)
  })

  test('only the encodings that glibc lacks go unchecked', () => {
    const reached = new Set(glibcLabels().map(nameOf))
    expect(STATELESS.filter((name) => !reached.has(name))).toEqual(NOT_IN_GLIBC)
  })

  test("where one of glibc's labels of an encoding resolves, all do", () => {
    const resolves = (label) => STATELESS.includes(nameOf(label)) && !OTHER_MEANING.includes(label)
    const ours = aliasGroups().filter((labels) => labels.some(resolves))
    expect(ours.length).toBeGreaterThan(70)
    expect(ours.flat().filter((label) => !resolves(label))).toEqual([])
  })

  test('the labels that are built into glibc, of Unicode and ASCII, all resolve', () => {
    const loadable = new Set(aliasGroups().flat())
    expect(glibcLabels().filter((label) => !loadable.has(label) && nameOf(label) === undefined)).toEqual([])
  })
})
