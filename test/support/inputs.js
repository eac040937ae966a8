// Arbitrary inputs for the readers: text full of line ends, in any encoding, with or without damage.
import fc from 'fast-check'
import { getEncoding, listEncodings } from '../../src/index.js'

const CHARS = [
  ...'ab ,+-~&\\$(\t\0\x1a\x1e\u0085\u2028\ufeff\ufffdéñЖα€あアｱ表一上不中가각똠😀𠀀ÊĀੁ',
  'Ê\u0304',
  'か\u309a',
]
const LINE_ENDS = ['\n', '\n', '\r', '\r\n', '\n\n']
const DAMAGE = [0x00, 0x0a, 0x0d, 0x0e, 0x0f, 0x1b, 0x24, 0x2b, 0x7e, 0x80, 0x81, 0x8e, 0xa1, 0xc3, 0xd8, 0xe3, 0xff]

/** Every encoding of more than one byte, and a few of the many single-byte ones. */
const CODECS = listEncodings()
  .map(getEncoding)
  .filter((codec) => !codec.singleByte || /^(windows-125[12]|US-ASCII|IBM037|IBM1047)$/.test(codec.name))

/** Encodes the pieces that the encoding has. The shift state carries over from piece to piece. */
export function encodePieces(codec, pieces, atEnd = true) {
  const chunks = []
  let text = ''
  let state = 0
  for (const piece of pieces) {
    const result = codec.encode(piece, state, false)
    if (result.status !== 'done') continue
    chunks.push(result.bytes)
    text += piece
    state = result.state
  }
  if (atEnd) chunks.push(codec.encode('', state, true).bytes)
  return { text, bytes: Uint8Array.from(Buffer.concat(chunks)) }
}

const piece = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...CHARS) },
  { weight: 6, arbitrary: fc.constantFrom(...LINE_ENDS) },
  // Long enough to cross the reader's runs.
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.constantFrom(...CHARS, 'a\n', 'あ\r\n'), fc.integer({ min: 2, max: 300 }))
      .map(([text, count]) => text.repeat(count)),
  },
)

export const pieces = fc.array(piece, { maxLength: 40, size: 'max' })
export const codecs = fc.oneof(fc.constantFrom(...CODECS.map((codec) => codec.name)), fc.constant('UTF-8'))

export const validInput = fc
  .tuple(codecs, pieces)
  .map(([encoding, text]) => ({ encoding, ...encodePieces(getEncoding(encoding), text) }))

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.array(fc.constantFrom(...DAMAGE), { maxLength: 2 })), {
  maxLength: 3,
})

export const anyInput = fc.tuple(validInput, edits).map(([{ encoding, bytes }, changes]) => {
  const edited = [...bytes]
  for (const [at, removed, added] of changes) edited.splice(at % (edited.length + 1), removed, ...added)
  return { encoding, bytes: Uint8Array.from(edited) }
})

export const chunkSizes = fc.oneof(
  fc.constant([1]),
  fc.array(fc.nat(7), { minLength: 1 }),
  fc.array(fc.nat(600), { minLength: 1 }),
)

export const framing = fc.oneof(
  { weight: 4, arbitrary: fc.constant({}) },
  { weight: 3, arbitrary: fc.record({ newline: fc.constantFrom('\n', '\r\n', '\n\n', '\0', 'aba', 'あ', '😀') }) },
  {
    weight: 2,
    arbitrary: fc.record({
      newline: fc.constantFrom(['\n', '\r\n'], ['\n', '\n\n'], ['a', 'aab', 'b\n'], ['\0', 'あ']),
    }),
  },
  { weight: 1, arbitrary: fc.record({ recordLength: fc.constantFrom(1, 4, 7, 300) }) },
)

export const policies = fc.constantFrom('throw', 'replace', 'skip-line', 'escape')

/** The policy, or `'replace'` where the encoding cannot escape bytes. */
export function suited(onInvalid, encoding) {
  const { stateless, unitBytes = 1 } = getEncoding(encoding)
  return onInvalid === 'escape' && !(stateless && unitBytes === 1) ? 'replace' : onInvalid
}
