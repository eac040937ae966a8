// Compiled as part of a CommonJS project, never run.
import { IllegalSequenceError, readLinesSync } from 'fgetwln'
import { addParts } from 'fgetwln/bullmq'
import { fgetwln, fopen } from 'fgetwln/stdio'
import { checkDecoder } from 'fgetwln/testing'
import { getEncoding } from 'fgetwln/web'

for (const line of readLinesSync('a', { encoding: getEncoding('sjis') })) line satisfies string
const fp = fopen('a', 'r')
fgetwln(fp) satisfies string | null
if (fp.error instanceof IllegalSequenceError) fp.error.offset satisfies number
checkDecoder(getEncoding('sjis')).ok satisfies boolean
addParts satisfies (...args: never[]) => Promise<unknown>

// @ts-expect-error A misspelt value must not compile.
readLinesSync('a', { onInvalid: 'replce' })
