import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { editLines } from '../../src/index.js'
import { ascii, hex, toHex } from '../support/chunks.js'
import { canListDescriptors, descriptorsOn, useFolder } from '../support/files.js'
import { runScript } from '../support/processes.js'

const { folder, newFile, newPath } = useFolder()
const onWarning = () => {}
const at = (number, answer) => (line, lineNumber) => (lineNumber === number ? answer(line) : undefined)
const leftOver = () => fs.readdirSync(folder).filter((name) => name.startsWith('.fgetwln'))

async function edited(bytes, edit, options) {
  const path = newFile(bytes)
  await editLines(path, edit, options)
  return fs.readFileSync(path)
}

/** The edit fails, and leaves everything as it was. */
async function refusal(bytes, edit, options) {
  const path = newFile(bytes)
  const error = await editLines(path, edit, options).catch((thrown) => thrown)
  expect([toHex(fs.readFileSync(path)), leftOver()]).toEqual([toHex(bytes), []])
  if (canListDescriptors) expect(descriptorsOn(path)).toBe(0)
  return error
}

describe('the bytes', () => {
  const x = () => 'x'
  test.each([
    ['codes that a table has twice', 'cp932', {}, 'ed40 0d0a 61 0d0a 8790', at(2, x), 'ed40 0d0a 78 0d0a 8790'],
    ['the BOM and its byte order', undefined, {}, 'feff 0061 000a', x, 'feff 0078 000a'],
    ['the BOM of a file with no line left', undefined, {}, 'efbbbf 61 0a', () => null, 'efbbbf'],
    ['a line beside new ones', 'cp932', {}, '8790 0d0a', (line) => ['x', line, 'x'], '780d0a 87900d0a 780d0a'],
    ['a last line with no terminator', undefined, {}, '610d0a 62', at(2, (line) => [line, 'x']), '610d0a 620d0a 78'],
    ['an empty last line', undefined, {}, '610a 62', at(2, () => ''), '610a 0a'],
    ['an empty line after a CR', undefined, {}, '610d 620a', at(2, () => ''), '610d 0d0a'],
    ['a U+FEFF that comes to be first', undefined, {}, '610a efbbbf62', at(1, () => null), 'efbbbf efbbbf62'],
    ['damage, under skip-line', undefined, { onInvalid: 'skip-line' }, '610a ff0a 620a', x, '780a ff0a 780a'],
    ['damage in a changed line', undefined, { onInvalid: 'escape' }, '61ff0a', (line) => `x${line}`, '7861ff0a'],
    ['litter', undefined, { tidy: true }, '610d0d0a 00620a 630a 1a', at(1, x), '780d0d0a 00620a 630a 1a'],
    [
      'the header of ISO-2022-KR',
      'iso-2022-kr',
      {},
      '1b242943 610a 0e30210f0a',
      at(1, () => null),
      '1b242943 0e30210f0a',
    ],
    ['a shift that lasts', 'iso-2022-jp', {}, '1b2442 2422 0a 2424 1b2842', at(1, x), '780a 1b2442 2424 1b2842'],
    [
      'terminators under keepEnds',
      undefined,
      { keepEnds: true },
      '610d0a 620d0a',
      (l) => (l[0] === 'a' ? 'a\n' : 'x'),
      '610a 780d0a',
    ],
    ['an equivalent, under fit', 'cp932', { fit: 'equivalent' }, '610a', () => '〜', '81600a'],
    [
      'a field that grows into the padding',
      'ibm037',
      { recordLength: 3 },
      'c14040 c24040',
      at(1, (l) => `A${l}`),
      'c1c140 c24040',
    ],
    [
      'blocks with no change',
      'ibm037',
      { recordFormat: 'VB' },
      '80000009 00050000c1 000e0000 00050000c2 00050000c3 00090000 00050000c4',
      (line) => ({ B: 'BB', D: null })[line],
      '80000009 00050000c1 000f0000 00060000c2c2 00050000c3',
    ],
  ])('%s', async (_, encoding, options, before, edit, after) => {
    expect(toHex(await edited(hex(before), edit, { encoding, ...options, onWarning }))).toBe(after.replaceAll(' ', ''))
  })

  test("under 'auto', an early line is written in the encoding that a late one shows", async () => {
    const filler = ascii('plain\n'.repeat(100_000))
    const japanese = hex('93fa967b8cea82cc83658358836782c582b78142 0a')
    const after = await edited(
      Buffer.concat([ascii('a\n'), filler, japanese]),
      at(1, () => '表'),
      'auto',
    )
    expect(after.equals(Buffer.concat([hex('955c 0a'), filler, japanese]))).toBe(true)
    expect(toHex(await edited(ascii('a\n'), () => 'é', 'auto'))).toBe('c3a90a')
  })

  test('a block that outgrows 32,760 bytes is split', async () => {
    const after = await edited(hex('000e0000 00050000c1 00050000c2'), (line) => line.repeat(20_000), {
      encoding: 'ibm037',
      recordFormat: 'VB',
    })
    expect([toHex(after.subarray(0, 9)), toHex(after.subarray(20_008, 20_017)), after.length]).toEqual([
      '4e2800004e240000c1',
      '4e2800004e240000c2',
      40_016,
    ])
  })

  test('a large file, with long lines, much litter and answers that are promises', async () => {
    const lines = Array.from({ length: 30_000 }, (_, index) => `${index} ${'é'.repeat(index % 9000 ? 20 : 700_000)}`)
    const litter = (index) => (index === 20_000 ? '\0'.repeat(3_000_000) : '')
    const path = newFile(lines.map((line, index) => `${litter(index)}${line}\r\n`).join(''))
    const isChanged = (number) => number > 10_000 && number % 3 === 0
    const edit = async (line, number) => (isChanged(number) ? line.toUpperCase() : undefined)
    expect(await editLines(pathToFileURL(path), edit, { tidy: true })).toEqual({ changed: 6667 })
    const expected = lines.map((line, index) => `${isChanged(index + 1) ? line.toUpperCase() : line}\r\n`).join('')
    expect(fs.readFileSync(path, 'utf8') === expected).toBe(true)
  })

  test('memory is flat', () => {
    const path = newFile('a line of no great length\n'.repeat(2_000_000))
    const source = `import { editLines } from 'fgetwln'
      let most = 0
      const result = await editLines(process.argv[1], (line, number) => {
        if (number % 50_000 === 0) most = Math.max(most, process.memoryUsage().arrayBuffers)
        return number < 1_000_000 || number % 2 ? line + line : undefined
      })
      console.log(result.changed, most < 45e6)`
    expect(runScript(source, [path], { env: { NODE_OPTIONS: '--max-old-space-size=24' } }).out).toBe('1499999 true\n')
  })
})

describe('the file stays', () => {
  const upper = (line) => line.toUpperCase()

  test('at a character that does not fit, whatever the policy for reading', async () => {
    const edit = (line) => (line === 'c' ? ['c', 'x€'] : upper(line))
    const error = await refusal(ascii('a\nb\nc\n'), edit, { encoding: 'latin1', onInvalid: 'replace' })
    expect(error).toMatchObject({ code: 'EILSEQ', line: 3, column: 2, character: '€' })
  })

  test('at damage, at a record that is too long, and when the edit throws or is aborted', async () => {
    expect(await refusal(hex('610a ff0a'), upper)).toMatchObject({ code: 'EILSEQ', line: 2 })
    expect(
      await refusal(
        ascii('abcd'),
        at(2, () => 'xyz'),
        { recordLength: 2 },
      ),
    ).toMatchObject({ code: 'EOVERFLOW', line: 2 })
    expect(await refusal(ascii('a\nb\n'), (line) => (line === 'a' ? 'x' : Promise.reject('no')))).toBe('no')
    const control = new AbortController()
    const abort = (line) => (line === 'a' ? 'x' : control.abort('stop'))
    expect(await refusal(ascii('a\nb'), abort, { signal: control.signal })).toBe('stop')
  })

  test.each([0, false, {}, ['a', 1], [undefined]])('at the answer %j', async (answer) => {
    expect((await refusal(ascii('a\n'), () => answer)).message).toMatch(/result of edit for line 1 must be/)
  })

  test.each([{ follow: true }, { to: 1 }, { last: 1 }, { reverse: true }, { onOverflow: 'truncate' }, { fit: 'near' }])(
    'under %j',
    async (options) => {
      const { code, message } = await refusal(ascii('a\nb\n'), upper, options)
      expect([code, message]).toEqual(['ERR_INVALID_ARG_VALUE', expect.stringContaining(Object.keys(options)[0])])
    },
  )

  test.each([{ decompress: true }, { encoding: 'latin1' }])('if it is gzip, under %j', async (options) => {
    expect((await refusal(gzipSync('a\n'), upper, options)).code).toBe('EFTYPE')
  })

  test.each([
    ['appended to', (path) => fs.appendFileSync(path, 'c\n'), 'a\nb\nc\n'],
    ['overwritten at once, with as many bytes', (path) => fs.writeFileSync(path, 'c\nd\n'), 'c\nd\n'],
    ['emptied', (path) => fs.truncateSync(path), ''],
    [
      'replaced',
      (path) => {
        // Windows cannot rename over a file that is open, but it can move that file away.
        fs.renameSync(path, newPath())
        fs.renameSync(newFile('c\nd\n'), path)
      },
      'c\nd\n',
    ],
  ])('as another writer has left it: %s', async (_, write, left) => {
    const path = newFile('a\nb\n')
    const edit = (line) => (line === 'a' ? void write(path) : 'x')
    await expect(editLines(path, edit, { onWarning })).rejects.toMatchObject({ code: 'ERR_SOURCE_CHANGED' })
    expect([fs.readFileSync(path, 'utf8'), leftOver()]).toEqual([left, []])
  })

  test('as a writer that stays ahead of the edit has left it', async () => {
    const path = newFile('a\n')
    const edit = (_, number) => {
      if (number > 100) throw new Error('the edit is chasing the writer')
      fs.appendFileSync(path, 'more\n')
      return 'x'
    }
    await expect(editLines(path, edit, { onWarning })).rejects.toMatchObject({ code: 'ERR_SOURCE_CHANGED' })
    expect(leftOver()).toEqual([])
  })

  test('as the first of two edits at once has left it', async () => {
    const path = newFile('a\n')
    const results = await Promise.allSettled(['x', 'y'].map((text) => editLines(path, () => text)))
    const winners = ['x\n', 'y\n'].filter((_, index) => results[index].status === 'fulfilled')
    expect(winners).toEqual([fs.readFileSync(path, 'utf8')])
  })
})

// Windows has no modes, and no pipes among its files.
describe.skipIf(process.platform === 'win32')('the path', () => {
  test('a link is followed, and the mode is kept', async () => {
    const [path, link] = [newFile('a\n'), newPath()]
    fs.chmodSync(path, 0o640)
    fs.symlinkSync(path, link)
    await editLines(link, () => 'x')
    expect([fs.readFileSync(path, 'utf8'), fs.readlinkSync(link), fs.statSync(path).mode & 0o777]).toEqual([
      'x\n',
      path,
      0o640,
    ])
  })

  test('only a regular file that exists is edited', async () => {
    const pipe = newPath()
    execFileSync('mkfifo', [pipe])
    const codes = [newPath(), folder, pipe].map((path) => editLines(path, () => 'x').catch(({ code }) => code))
    expect(await Promise.all(codes)).toEqual(['ENOENT', 'EINVAL', 'EINVAL'])
  })
})
