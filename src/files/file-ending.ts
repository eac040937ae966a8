// How a file ends is found by reading its last line, so that an appender sees it just as a reader will.

import { read } from 'node:fs'
import { followsBom, getEncoding } from '../../encodings/registry.js'
import { findArchive } from '../bytes/archives.js'
import { findUnmarkedUnicode } from '../detect/unmarked-unicode.js'
import { codedError } from '../errors/coded-error.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { checkEscape } from '../errors/policy.js'
import type { RangeSource } from '../sources/range-source.js'
import type { WriteLinesOptions } from '../texts/write-lines.js'
import { checkEncoder, type Encoder } from '../write/encoder.js'
import { parseLabel, type WriteSettings } from '../write/options.js'
import { calling } from './descriptor.js'
import { readLines } from './read-lines.js'

/** The first `size` bytes of an open file. */
interface OpenFile {
  readonly fd: number
  readonly path: string
  readonly size: number
}

interface Ending {
  /** For text in the file's own encoding, with no BOM. */
  readonly settings: WriteSettings
  /** The bytes that must come before a new line. */
  readonly lacks: Uint8Array
  /** The shift state after those. `undefined` if they end a cut character, and only a second look can tell. */
  readonly state: number | undefined
}

const BLOCK_BYTES = 256 * 1024
const HEAD_BYTES = 256

/** Throws if the file ends so that no line that was added would be read as it was written. */
export async function readEnding(file: OpenFile, options: WriteLinesOptions, given: WriteSettings): Promise<Ending> {
  if (file.size === 0)
    return { settings: { ...given, bom: undefined }, lacks: given.bom ?? new Uint8Array(0), state: 0 }
  const { newline = '\n', recordLength, recordFormat } = options
  const hasRecords = recordLength !== undefined || recordFormat !== undefined
  const isUsual = /^(\r\n?|\n|)$/.test(newline) || (given.codec.nelEndsLine === true && /^\r?\x85$/.test(newline))
  const refusal = (problem: string): Error =>
    Object.assign(codedError('EILSEQ', `${problem}; nothing was appended`), { path: file.path })

  const encoding = typeof options.encoding === 'string' ? parseLabel(options.encoding).label : options.encoding
  const head = await readAt(file, 0, Math.min(file.size, HEAD_BYTES))
  const archive = hasRecords ? undefined : findArchive(head)
  if (archive) throw refusal(`${file.path}: this is ${archive} data, which added text would damage`)

  let cut: IllegalSequenceError | undefined
  const reader = readLines(rangesOf(file), {
    encoding,
    ...(hasRecords ? { recordLength, recordFormat } : { newline: isUsual ? 'any' : newline, keepEnds: true }),
    last: 1,
    // Truncating the line would hide a cut character at its end.
    maxLineBytes: Infinity,
    onInvalid(error) {
      if (error.incomplete && error.offset + error.bytes.length === file.size) cut = error
      return '\ufffd'
    },
    onWarning(warning) {
      if (warning.code === 'WARN_RECORDS') throw refusal(warning.message)
    },
  })
  let last: string | undefined
  for await (const line of reader) last = line

  const settings = settingsFor(reader.encoding, given)
  const { codec } = settings
  const seen = typeof encoding === 'string' && followsBom(encoding) ? findUnmarkedUnicode(head) : undefined
  if (seen !== undefined && seen !== codec.name && !codec.decode(head, 0, false).text.startsWith('\ufeff')) {
    throw refusal(`${file.path}: the file has no BOM, and looks like ${seen}; name that encoding`)
  }
  if (cut && (hasRecords || !isUsual || newline === '' || file.size % (codec.unitBytes ?? 1) !== 0)) {
    throw refusal(cut.message)
  }
  if (cut && !codec.stateless) {
    // A cut sequence would swallow a shift, so a line feed ends it. In HZ, that would make a valid sequence of a `~`.
    const lacks = Uint8Array.of(codec.nelEndsLine ? 0x25 : 0x0a)
    const { status } = codec.decode(Buffer.concat([cut.bytes, lacks]), cut.state, true)
    if (status !== 'illegal') throw refusal(cut.message)
    return { settings, lacks, state: undefined }
  }

  const { offset, state } = reader.checkpoint()
  // There is no room between two records, so the next one starts with any shift that it needs.
  if (hasRecords) return { settings, lacks: new Uint8Array(0), state }
  // Shift sequences after the last terminator make no line.
  const atEnd = codec.decode(await readAt(file, offset, file.size), state, true).state
  const mend = codec.encode(last === undefined ? '' : missingEnd(last, newline, isUsual, codec), atEnd, true)
  // A designation outlasts the return to the initial shift, and is not written twice.
  return { settings, lacks: mend.bytes, state: codec.decode(mend.bytes, atEnd, true).state }
}

/** The file's BOM overrules the label, as it does for a reader. */
function settingsFor(encoding: string, given: WriteSettings): WriteSettings {
  if (encoding === given.codec.name) return { ...given, bom: undefined }
  const codec = checkEncoder(getEncoding(encoding))
  if (given.onInvalid === 'escape') checkEscape(codec, 'escape')
  return { ...given, codec, bom: undefined, smallerSet: undefined }
}

function missingEnd(line: string, newline: string, isUsual: boolean, codec: Encoder): string {
  if (line.endsWith(newline)) return ''
  if (!isUsual) return newline
  if (line.endsWith('\n') || (codec.nelEndsLine && line.endsWith('\x85'))) return ''
  // A CR is completed, or it would make one line end with that of an empty first line.
  return line.endsWith('\r') ? newline.slice(-1) : newline
}

function rangesOf(file: OpenFile): RangeSource {
  async function* blocks(start: number, end: number): AsyncGenerator<Uint8Array> {
    for (let at = start; at < end; at += BLOCK_BYTES) yield await readAt(file, at, Math.min(end, at + BLOCK_BYTES))
  }
  return { name: file.path, size: async () => file.size, read: async (start, end) => blocks(start, end) }
}

async function readAt({ fd }: OpenFile, start: number, end: number): Promise<Uint8Array> {
  const bytes = Buffer.allocUnsafe(end - start)
  return bytes.subarray(0, await calling<number>((done) => read(fd, bytes, 0, bytes.length, start, done)))
}
