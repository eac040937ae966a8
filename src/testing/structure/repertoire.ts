import type { Codec } from '../../../encodings/codec.js'
import { isSurrogate } from '../../../encodings/shared/surrogates.js'
import { isBytes, show } from '../../errors/checks.js'

const BLOCK = 256
const BMP_BLOCKS = 0x10000 / BLOCK
const ALL_BLOCKS = 0x110000 / BLOCK

/** Characters that decoders treat apart, or that lie at the end of a range, or whose code units look like line ends. */
export const LANDMARKS: readonly string[] = Array.from(
  '\n\r\0A~\\\x7f\x80\x85\xff\u0100\u07ff\u0800\u0a0a\u0a0d\u0d0a\u2028\ud7ff\ue000\ufeff\ufffd\ufffe\uffff\u{10000}😀\u{10ffff}',
)

const blockTexts: string[] = []

/**
 * The bytes of the pieces, each written by a call of its own; `undefined` if one is refused; or how the encoder crashed.
 * With `endsEach`, every piece is a whole text. Otherwise the state is handed on, and the last piece ends the text.
 */
export function tryEncode(codec: Codec, pieces: readonly string[], endsEach = false): Uint8Array | string | undefined {
  const parts: Uint8Array[] = []
  let state = 0
  try {
    for (const piece of pieces) {
      const result = codec.encode?.(piece, state, endsEach || parts.length === pieces.length - 1)
      if (result?.status !== 'done') return undefined
      if (!isBytes(result.bytes)) return `the encoder gave ${show(result.bytes)} for its bytes`
      parts.push(result.bytes)
      if (!endsEach) state = result.state
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts)
  } catch (error) {
    return `the encoder threw ${error}`
  }
}

export function encodeWhole(codec: Codec, text: string): Uint8Array | undefined {
  const bytes = tryEncode(codec, [text])
  return typeof bytes === 'string' ? undefined : bytes
}

/** The bytes that end a text in some state, as far as the codec's encoder can tell. */
export function closingOf(codec: Codec, state: number): number[] {
  try {
    return state === 0 ? [] : [...(codec.encode?.('', state, true).bytes ?? [])]
  } catch {
    // `valid-text` reports an encoder that throws.
    return []
  }
}

/**
 * Every character that a codec can write, as one string for each block of 256 code points that has any. Past the BMP,
 * a block is tried if its first character can be written, or if it holds one of those `known` to be read.
 */
export function repertoireOf(codec: Codec, known: Iterable<string>): string[] {
  if (codec.encode === undefined) return []
  const inhabited = new Set<number>()
  for (const text of known) if (text.length > 1) inhabited.add(Math.floor((text.codePointAt(0) as number) / BLOCK))
  const blocks: string[] = []
  for (let block = 0; block < ALL_BLOCKS; block++) {
    if (isSurrogate(block * BLOCK)) continue
    if (block >= BMP_BLOCKS && !inhabited.has(block) && !encodeWhole(codec, String.fromCodePoint(block * BLOCK)))
      continue
    const text = writablePart(codec, block)
    if (text !== '') blocks.push(text)
  }
  return blocks
}

function writablePart(codec: Codec, block: number): string {
  blockTexts[block] ??= String.fromCodePoint(...Array.from({ length: BLOCK }, (_, i) => block * BLOCK + i))
  if (encodeWhole(codec, blockTexts[block])) return blockTexts[block]
  let text = ''
  for (const char of blockTexts[block]) if (encodeWhole(codec, char)) text += char
  return text
}
