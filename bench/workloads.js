import { closeSync, openSync, writeSync } from 'node:fs'
import { getEncoding } from 'fgetwln'
import iconv from 'iconv-lite'

export const MIB = 1024 * 1024

const inShortLines = (text) => text.replace(/\s+/g, '\n')
export const inLinesOf = (length) => (text) => {
  const characters = [...text.replaceAll('\n', ' ')]
  const lineAt = (_, index) => characters.slice(index * length, (index + 1) * length).join('')
  return Array.from({ length: Math.ceil(characters.length / length) }, lineAt).join('\n')
}

export const WORKLOADS = [
  { name: 'ASCII', language: 'english', encoding: 'utf-8', repertoire: 'ascii' },
  { name: 'UTF-8 Russian', language: 'russian', encoding: 'utf-8' },
  { name: 'UTF-8 Japanese', language: 'japanese', encoding: 'utf-8' },
  { name: 'UTF-16LE', language: 'japanese', encoding: 'utf-16le' },
  { name: 'windows-1252', language: 'french', encoding: 'windows-1252' },
  { name: 'windows-1251', language: 'russian', encoding: 'windows-1251' },
  { name: 'windows-1250', language: 'czech', encoding: 'windows-1250' },
  { name: 'windows-1255', language: 'hebrew', encoding: 'windows-1255' },
  { name: 'Shift_JIS', language: 'japanese', encoding: 'shift_jis' },
  { name: 'GB18030', language: 'chinese', encoding: 'gb18030' },
  { name: 'EUC-KR', language: 'korean', encoding: 'euc-kr' },
  { name: 'ISO-2022-JP', language: 'japanese', encoding: 'iso-2022-jp' },
  { name: 'short lines', language: 'russian', encoding: 'utf-8', reshape: inShortLines },
  { name: 'long lines', language: 'russian', encoding: 'utf-8', reshape: inLinesOf(100_000) },
]

export const workloadNamed = (name) => WORKLOADS.find((workload) => workload.name === name)

/** A single-byte encoding, two multi-byte ones and a shifting one. */
export const RECORD_WORKLOADS = [
  { name: 'IBM037', language: 'english', encoding: 'ibm037', repertoire: 'ascii' },
  workloadNamed('Shift_JIS'),
  workloadNamed('UTF-8 Russian'),
  { name: 'IBM939', language: 'japanese', encoding: 'ibm939' },
]

/** French that Latin-1 has, and in which each byte above ASCII is a bad sequence of its own in UTF-8. */
export function latin1Of(texts) {
  return texts.french.replace(/[^\n -~\xa0-\xff]/g, '').replace(/(?<=[\xc0-\xff])[\xa0-\xbf]+/g, ' ')
}

/** One copy of a workload's text, less the characters that its encoding lacks, and the bytes of that. */
export function unitOf({ language, encoding, repertoire = encoding, reshape = (text) => text }, texts) {
  const codec = getEncoding(repertoire)
  const fits = (char) => {
    const { status, bytes } = codec.encode(char, 0, true)
    return (
      status === 'done' && (!iconv.encodingExists(repertoire) || iconv.decode(Buffer.from(bytes), repertoire) === char)
    )
  }
  const lacking = new Set(
    [...new Set(texts[language])].filter((char) => char === '\r' || char === '\ufeff' || !fits(char)),
  )
  const text = reshape([...texts[language]].filter((char) => !lacking.has(char)).join('')).replace(/\n?$/, '\n')
  return { text, bytes: getEncoding(encoding).encode(text, 0, true).bytes }
}

/** Writes copies of the bytes until the file has at least `size`. Returns how many. */
export function writeRepeated(path, bytes, size) {
  const copies = Math.ceil(size / bytes.length)
  const fd = openSync(path, 'w')
  for (let i = 0; i < copies; i++) writeSync(fd, bytes)
  closeSync(fd)
  return copies
}

/** The bytes with a bad sequence at the start of every other line. */
export function damage({ text }, encoding) {
  const codec = getEncoding(encoding)
  const bad = [[0xff], [0x81], [0x98], [0x00, 0xdc]].find(
    (bytes) => codec.decode(Uint8Array.of(...bytes, 0x0a, 0x00), 0, true).status === 'illegal',
  )
  const lines = text.match(/[^\n]*\n/g).map((line) => codec.encode(line, 0, true).bytes)
  return Buffer.concat(lines.flatMap((line, index) => (index % 2 === 1 ? [Uint8Array.from(bad), line] : [line])))
}
