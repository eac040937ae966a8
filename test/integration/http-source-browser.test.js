// The page and the object are on two ports, and so of two origins.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { serveObject } from '../lines/object-server.js'
import { useFolder } from '../support/files.js'
import { glibcEncode } from '../support/oracles.js'
import { bundleForWeb } from '../support/web-bundle.js'
import { lacksChromium, useChromium } from './chromium.js'
import { useStaticServer } from './static-server.js'

const LINES = Array.from({ length: 2000 }, (_, index) => `${index} 本日は晴天なり`)

/** Runs in the page. */
async function readInParts({ httpSource, readLines, splitFile }, url) {
  // Chromium drops the bytes of a cut response that the page has not read yet, which is often all of them.
  const open = () => httpSource(url, { retries: 20 })
  const parts = await splitFile(open(), { parts: 3, encoding: 'iso-2022-jp' })
  const lines = []
  for (const part of parts) for await (const line of readLines(open(), part)) lines.push(line)
  return { lines, version: parts[0].from.object.version }
}

describe.skipIf(lacksChromium)('httpSource across origins', () => {
  const { folder } = useFolder()
  const urlOf = useStaticServer(folder)
  const open = useChromium()

  beforeAll(() => {
    bundleForWeb("export * from 'fgetwln/web'", folder)
    writeFileSync(join(folder, 'index.html'), '<!doctype html>')
  })

  /** Every long response is cut. */
  async function readExposing(exposed) {
    const server = await serveObject(glibcEncode('ISO-2022-JP', LINES.join('\n')), (answer) => {
      answer.cutAt = 10_001
    })
    server.headers = {
      etag: '"one"',
      'last-modified': 'Tue, 01 Sep 2026 10:00:00 GMT',
      'access-control-allow-origin': '*',
      'access-control-expose-headers': exposed,
    }
    const page = await open(urlOf('index.html'))
    const outcome = await page.evaluate(`import('/entry.js').then((api) => (${readInParts})(api, '${server.url}'))`)
    return { ...outcome, requests: server.requests }
  }

  test('gives each line, with no preflight request and no content coding', async () => {
    const { lines, version, requests } = await readExposing('Content-Range, ETag')
    expect([lines, version]).toEqual([LINES, '"one"'])
    const kinds = new Set(requests.map(({ method, headers }) => `${method} ${headers['accept-encoding']}`))
    expect([...kinds]).toEqual(['GET identity'])
  })

  test('goes by the date where the ETag is hidden', async () => {
    expect(await readExposing('Content-Range')).toMatchObject({
      lines: LINES,
      version: 'Tue, 01 Sep 2026 10:00:00 GMT',
    })
  })

  test('says what to expose where Content-Range is hidden', async () => {
    await expect(readExposing(undefined)).rejects.toThrow(/Access-Control-Expose-Headers: Content-Range, ETag/)
  })
})
