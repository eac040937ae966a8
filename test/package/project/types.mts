// Compiled against the installed package, never run.
import { createReadStream } from 'node:fs'
import {
  type Checkpoint,
  editLines,
  encode,
  IllegalSequenceError,
  LineDecoderStream,
  readLines,
  readLinesSync,
  splitFile,
} from 'fgetwln'
import { fgetln, fgetwln, fopen } from 'fgetwln/stdio'
import { checkDecoder } from 'fgetwln/testing'

const reader = readLines(createReadStream('a'), { onInvalid: (error) => `${error.line}` })
for await (const line of reader) line satisfies string
for await (const lines of readLines(await fetch('a')).batches()) lines satisfies string[]
const from: Checkpoint = reader.checkpoint()
for (const part of await splitFile('a', { parts: 2 }))
  [...readLinesSync('a', { from, ...{ to: part.to } })] satisfies string[]
new Blob([]).stream().pipeThrough(new LineDecoderStream()) satisfies ReadableStream<string>
encode('a', 'utf-16le').toString('hex') satisfies string
reader.raw().bytes satisfies Uint8Array
;(await editLines('a', async (line, number) => (number > 1 ? [line, 'b'] : null))).changed satisfies number
await editLines('a', (line) => console.log(line), 'cp932')

const fp = fopen('a', 'r', { partialLine: 'return' })
fgetwln(fp) satisfies string | null
fgetln(fp) satisfies Uint8Array | null
if (fp.error instanceof IllegalSequenceError) fp.error.offset satisfies number
checkDecoder({ encoding: 'utf-8', create: () => new TextDecoder('utf-8', { fatal: true }) }).ok satisfies boolean

// @ts-expect-error A misspelt value must not compile.
readLines('a', { onInvalid: 'replce' })
