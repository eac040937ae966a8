// Run by Jest, with no configuration.
const smoke = require('./smoke.cjs')

test('the smoke test passes', () => smoke(require('fgetwln'), require('fgetwln/stdio'), require('node:fs')))

test('the web entry and the harness work', async () => {
  const { getEncoding, readLines } = require('fgetwln/web')
  const lines = readLines(new Blob([Uint8Array.of(0xc1, 0x0a)]), { encoding: 'koi8-r' })
  expect(await lines.next()).toEqual({ value: 'а', done: false })
  expect(require('fgetwln/testing').checkDecoder(getEncoding('koi8-r')).ok).toBe(true)
})
