// Compiled with the types of the DOM and without Node's, never run.
import { DecodeStream, LineDecoderStream, loadEncoding, readLines } from 'fgetwln/web'

await loadEncoding('auto')
for await (const line of readLines(new File([], 'a'), { encoding: 'auto' })) line satisfies string
new Blob([]).stream().pipeThrough(new LineDecoderStream()) satisfies ReadableStream<string>
new Blob([]).stream().pipeThrough(new DecodeStream('sjis')) satisfies ReadableStream<string>

// @ts-expect-error A browser has no paths.
readLines('a')
