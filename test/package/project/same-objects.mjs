import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

for (const entry of ['fgetwln', 'fgetwln/web', 'fgetwln/stdio', 'fgetwln/testing', 'fgetwln/bullmq']) {
  assert.deepEqual({ ...(await import(entry)) }, { ...require(entry) }, entry)
}
assert.equal(require('fgetwln/web').IllegalSequenceError, (await import('fgetwln')).IllegalSequenceError)

const { fopen, fputws } = await import('fgetwln/stdio')
fputws('held back', fopen('flushed.txt', 'w'))
require('fgetwln/stdio').fflush(null)
console.log(readFileSync('flushed.txt', 'utf8'))
