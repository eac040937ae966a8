// Compiled with the types of the DOM and without Node's, never run.
import { DecodeStream, encode, LineDecoderStream, loadEncoding, readLines } from 'fgetwln/web'

await loadEncoding('auto')
for await (const line of readLines(new File([], 'a'), { encoding: 'auto' })) line satisfies string
new Blob([]).stream().pipeThrough(new LineDecoderStream()) satisfies ReadableStream<string>
new Blob([]).stream().pipeThrough(new DecodeStream('sjis')) satisfies ReadableStream<string>
encode('a') satisfies Uint8Array

// @ts-expect-error A browser has no paths.
readLines('a')
