// What a file's bytes say against converting it. Most encodings take any bytes, so their readers would say nothing.
import { isAscii } from 'node:buffer'
import { createReadStream } from 'node:fs'
import type { Codec } from '../../encodings/codec.js'
import { hasByteUnits, readsAscii } from '../../encodings/shared/traits.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { findBom } from '../detect/bom.js'
import { detection } from '../detect/load.js'
import { readLines } from '../files/read-lines.js'
import type { LineSettings } from '../lines/options.js'
import { hasRecords, terminatorsOf } from '../wide/options.js'
import { isBadData } from './failure.js'
import { isBinary, readHead } from './walk.js'

/** What a look at all of a file has found. */
export interface Facts {
  readonly isBinary: boolean
  /** It is valid UTF-8, and more than ASCII. */
  readonly isUtf8: boolean
  /** A BOM will decide its encoding. */
  readonly hasBom: boolean
}

export async function survey(path: string, settings: LineSettings): Promise<Facts> {
  const head = readHead(path)
  const hasBom = settings.bom && findBom(head) !== undefined
  if (isBinary(head, settings)) return { isBinary: true, isUtf8: false, hasBom }
  const decoder = new TextDecoder('utf-8', { fatal: true })
  const isValid = (bytes?: Buffer): boolean => {
    try {
      decoder.decode(bytes, { stream: bytes !== undefined })
      return true
    } catch {
      return false
    }
  }
  let [isUtf8, isPlain, hasNul] = [true, true, false]
  for await (const bytes of createReadStream(path)) {
    isPlain &&= isAscii(bytes)
    isUtf8 &&= isPlain || isValid(bytes)
    hasNul ||= bytes.includes(0)
  }
  // Binary data may follow any amount of text, as in an installer.
  return { isBinary: hasNul && !mayHaveNuls(head, settings), isUtf8: isUtf8 && !isPlain && isValid(), hasBom }
}

function mayHaveNuls(head: Uint8Array, settings: LineSettings): boolean {
  const { encoding, tidy } = settings
  if (tidy || hasRecords(settings) || terminatorsOf(settings).join('').includes('\0')) return true
  if (typeof encoding === 'object' && !hasByteUnits(encoding.codec)) return true
  return /^UTF-(16|32)/.test(detection().recognise(head, undefined)?.encoding ?? '')
}

/** The encoding that a file seems to have in place of the one that was named: UTF-8, or `wanted` after an earlier run. */
export async function findOtherEncoding(
  path: string,
  facts: Facts,
  { encoding }: LineSettings,
  wanted: Codec,
): Promise<{ readonly name: string; readonly isSure: boolean } | undefined> {
  if (encoding === 'auto' || facts.hasBom) return undefined
  const named = encoding?.codec ?? utf8
  if (facts.isUtf8) return /^(UTF|CESU)-8$/.test(named.name) ? undefined : { name: utf8.name, isSure: true }
  if (named === wanted) return undefined
  const lines = readLines(path, { encoding: 'auto', candidates: [named.name, wanted.name], onWarning() {} })
  try {
    // A file that is not valid in the guess is not in it.
    for await (const _ of lines.batches()) if (lines.encoding === named.name) return undefined
  } catch (error) {
    if (isBadData(error)) return undefined
    throw error
  }
  if (lines.encoding === 'US-ASCII') {
    if (readsAscii(named) || lines.lineNumber === 0) return undefined
    return { name: readsAscii(wanted) ? wanted.name : lines.encoding, isSure: true }
  }
  return lines.encoding === wanted.name ? { name: wanted.name, isSure: lines.confidence === 1 } : undefined
}
