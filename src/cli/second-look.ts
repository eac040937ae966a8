// A folder of old files is seldom all in one encoding, and a legacy encoding reads most others with no error.
import { isAscii, isUtf8 } from 'node:buffer'
import { createReadStream } from 'node:fs'
import type { Codec } from '../../encodings/codec.js'
import { isLegacy } from '../../encodings/shared/traits.js'
import { LINE_FEED } from '../../encodings/simd/line-rules.js'
import { isFew } from '../detect/chance-utf8.js'
import { detectEncoding } from '../detect/detect-encoding.js'
import { decode } from '../texts/decode.js'

/** Only the surest of guesses is set against the user's word. */
const SURE = 0.99
/** What a single-byte encoding does not spell by chance: an accented letter, a dash or a quote beside a small letter. */
const IN_WORD = /[a-z][\xc0-\u017f\u2013-\u201d]|[\xc0-\u017f\u2013-\u201d][a-z]/

/** Why a file that reads well in `codec` may still be in another encoding, wholly or in part. */
export async function findObjection(path: string, codec: Codec, isNamed: boolean): Promise<string | undefined> {
  if (!isLegacy(codec)) return undefined
  let isJudged = !isNamed
  for await (const bytes of createReadStream(path)) {
    if (isAscii(bytes)) continue
    if (hasUtf8Line(bytes, codec)) {
      return `it has lines in UTF-8, which -f utf-8 --fallback ${codec.name.toLowerCase()} would keep`
    }
    const rival = isJudged ? undefined : findRival(bytes, codec)
    if (rival) return `it looks like ${rival}`
    isJudged = true
  }
  return undefined
}

function hasUtf8Line(bytes: Buffer, codec: Codec): boolean {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length
    const line = bytes.subarray(start, end)
    if (!isUtf8(line) || isAscii(line)) continue
    if (!isFew(String(line)) || (codec.singleByte && IN_WORD.test(String(line)))) return true
  }
  return false
}

function findRival(bytes: Buffer, { name }: Codec): string | undefined {
  const guess = detectEncoding(bytes).encoding
  if (guess === null || guess === name) return undefined
  // The named encoding may be one that is rare, or never guessed, so it gets the head start.
  const { encoding, confidence } = detectEncoding(bytes, { candidates: [name, guess] })
  const read = (label: string): string => decode(bytes, { encoding: label, onInvalid: 'replace', onWarning() {} })
  if (encoding !== guess || confidence < SURE) return undefined
  // A few stray bytes are text in some code page or other.
  const [theirs, ours] = [read(guess), read(name)]
  return theirs === ours || (isFew(theirs) && isFew(ours)) ? undefined : guess
}
