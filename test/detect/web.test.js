import { expect, test } from 'vitest'
import { runScript } from '../support/processes.js'

test("on the web, a sync call is told to load 'auto', and an async one does so by itself", () => {
  const { out, err } = runScript(`
    const { detectEncoding, loadEncoding, readLines } = await import('./dist/web/index.js')
    const bytes = Uint8Array.of(0x95, 0x5c, 0x8e, 0xa6, 0x82, 0xb7, 0x82, 0xe9, 0x0a)
    try {
      detectEncoding(bytes)
    } catch ({ message }) {
      console.log(message)
    }
    for await (const line of readLines(bytes, { encoding: 'auto' })) console.log(line)
    await loadEncoding('auto')
    console.log(detectEncoding(Uint8Array.of(0xc7, 0xd1, 0xb1, 0xb9, 0xbe, 0xee)).encoding)`)
  expect([err, out]).toEqual(['', expect.stringMatching(/loadEncoding\('auto'\).*\n表示する\nEUC-KR\n$/)])
})
