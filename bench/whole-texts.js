// `decode` and `encode` beside iconv-lite's, on a long text and on many short ones.
import { decode, encode } from 'fgetwln'
import iconv from 'iconv-lite'
import { inTurns, printTable, ratio, speed } from './measure.js'

/** The encodings, by the labels that people give iconv-lite, and the language of each one's text. */
const ENCODINGS = [
  ['windows-1252', 'french'],
  ['windows-1251', 'russian'],
  ['shift_jis', 'japanese'],
  ['euc-jp', 'japanese'],
  ['gbk', 'chinese'],
  ['gb18030', 'chinese'],
  ['euc-kr', 'korean'],
]
const SAMPLE_MS = 40
const SHORT_TEXTS = 500

/** `count` texts of about `size` bytes each, from all over `source`, without what the encoding lacks. */
function samplesOf(source, label, size, count) {
  const quiet = { encoding: label, onInvalid: () => '', onWarning() {} }
  const fits = (character) => {
    let isBeyond = false
    const bytes = encode(character, { ...quiet, onWarning: () => (isBeyond = true) })
    return !isBeyond && character !== '\ufeff' && iconv.encode(character, label).equals(bytes)
  }
  const lengths = new Map([...new Set(source)].filter(fits).map((each) => [each, encode(each, label).length]))
  const characters = [...source].filter((character) => lengths.has(character))
  return Array.from({ length: count }, (_, index) => {
    const taken = []
    for (let at = Math.floor((index * characters.length) / count), length = 0; length < size; at++) {
      taken.push(characters[at % characters.length])
      length += lengths.get(taken.at(-1))
    }
    const bytes = iconv.encode(taken.join(''), label)
    return { bytes, text: iconv.decode(bytes, label) }
  })
}

/** MB/s of `call` over the samples. */
function measure(samples, call) {
  const start = performance.now()
  let bytes = 0
  while (performance.now() - start < SAMPLE_MS) {
    for (const sample of samples) {
      call(sample)
      bytes += sample.bytes.length
    }
  }
  return speed(bytes, performance.now() - start)
}

/** V8 joins the pieces of a string at its first use, and that is part of the work. */
const use = (text) => text.charCodeAt(text.length >> 1)

function rowOf(label, samples, rounds) {
  const options = { encoding: label, onWarning() {} }
  for (const { bytes, text } of samples) {
    if (decode(bytes, options) !== text || !bytes.equals(encode(text, label))) throw new Error(`${label} differs`)
  }
  const calls = [
    ({ bytes }) => decode(bytes, label),
    ({ bytes }) => use(decode(bytes, label)),
    ({ bytes }) => use(iconv.decode(bytes, label)),
    ({ text }) => encode(text, label),
    ({ text }) => iconv.encode(text, label),
  ]
  const measures = calls.map((call) => () => measure(samples, call))
  inTurns(1, measures)
  const [returned, decoded, theirDecode, encoded, theirEncode] = inTurns(rounds, measures)
  const pair = (ours, theirs) => [Math.round(ours), Math.round(theirs), ratio(ours, theirs)]
  return [label, Math.round(returned), ...pair(decoded, theirDecode), ...pair(encoded, theirEncode)]
}

export function benchWholeTexts({ texts, rounds }) {
  const header = ['encoding', 'decode', 'decode and use', 'iconv-lite', 'ratio', 'encode', 'iconv-lite', 'ratio']
  for (const [title, size, count] of [
    ['1 MB', 1_000_000, 1],
    ['100 bytes', 100, SHORT_TEXTS],
  ]) {
    const rows = ENCODINGS.map(([label, language]) =>
      rowOf(label, samplesOf(texts[language], label, size, count), rounds),
    )
    printTable(`Whole texts of ${title}, MB/s`, header, rows)
  }
}
