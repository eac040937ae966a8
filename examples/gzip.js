// Prints the lines of a file, which may be compressed with gzip: node examples/gzip.js FILE [ENCODING]
import { readLines } from 'fgetwln'

const [path, encoding] = process.argv.slice(2)
for await (const line of readLines(path, { encoding, decompress: true })) console.log(line)
