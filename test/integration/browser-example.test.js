// examples/browser/, served as it is, with no bundler.
import { readFileSync } from 'node:fs'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { ROOT } from '../support/processes.js'
import { lacksChromium, useChromium } from './chromium.js'
import { useStaticServer } from './static-server.js'

const MARKUP = '<img src=x onerror=alert(1)>'
const GOOD = '本日は晴天なり。明日の天気は雨でしょう。\r\n'.repeat(5)
const DAMAGED = Buffer.concat([iconv.encode(`${MARKUP}\n${GOOD}注文`, 'sjis'), Buffer.of(0xff), Buffer.from('end')])

describe.skipIf(lacksChromium)('the browser example', () => {
  const urlOf = useStaticServer(ROOT)
  const open = useChromium()

  async function drop(name, bytes) {
    const page = await open(urlOf('examples/browser/index.html'))
    const dataTransfer = await page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer()
        transfer.items.add(new File([Uint8Array.from(file.bytes)], file.name))
        return transfer
      },
      { name, bytes: [...bytes] },
    )
    await page.dispatchEvent('#drop', 'drop', { dataTransfer })
    return page
  }

  test('shows the encoding, the lines as text and the damage, and saves UTF-8', async () => {
    const page = await drop('orders.csv', DAMAGED)
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')])
    expect(await page.textContent('#summary')).toMatch(/^orders.csv: Shift_JIS.*7 lines, 1 bad sequence$/)
    expect(await page.textContent('#lines li:first-child')).toBe(MARKUP)
    expect(await page.innerHTML('#lines li:last-child')).toMatch(/^注文<mark title=".*:7:3: .*">FF<\/mark>end$/)
    expect(download.suggestedFilename()).toBe('orders.utf8.csv')
    expect(readFileSync(await download.path(), 'utf8')).toBe(`${MARKUP}\n${GOOD}注文\ufffdend`)
  })

  test('reads the file again in an encoding that one picks', async () => {
    const page = await drop('a.txt', Buffer.of(0xc4, 0xc1))
    await page.selectOption('#encoding', 'KOI8-R')
    await page.waitForSelector('#summary:has-text("KOI8-R, 1 line")')
    expect(await page.textContent('#lines')).toBe('да')
  })

  test('refuses a file that is no text', async () => {
    const page = await drop('a.png', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'))
    await page.waitForSelector('#summary:has-text("cannot be read")')
    expect(await page.isDisabled('#save')).toBe(true)
  })
})
