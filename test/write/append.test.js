import { existsSync, readFileSync, statSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { encode, readLinesSync, writeLines } from '../../src/index.js'
import { hex, toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { PATIENCE, startScript } from '../support/processes.js'
import { seeded } from '../support/seeded.js'

const { newFile, newPath } = useFolder()
const append = (path, lines, options) => writeLines(path, lines, { append: true, ...options })
const plain = (digits) => digits.replaceAll(' ', '')

test.each([
  ['after a whole line', '61 0a', ['b'], {}, '62 0a'],
  ['after half a line', '61', ['b'], {}, '0a 62 0a'],
  ['no lines', '61', [], {}, ''],
  ['CRLF after half a line', '61', ['b'], { newline: '\r\n' }, '0d0a 62 0d0a'],
  ['CRLF after LF', '61 0a', ['b'], { newline: '\r\n' }, '62 0d0a'],
  ['an empty line after CR', '61 0d', [''], {}, '0a 0a'],
  ['after half of CRLF', '61 0d', ['b'], { newline: '\r\n' }, '0a 62 0d0a'],
  ['CR after CR', '61 0d', ['b'], { newline: '\r' }, '62 0d'],
  ['NUL after LF', '61 0a', ['b'], { newline: '\0' }, '00 62 00'],
  ['no newline', '61', ['b'], { newline: '' }, '62'],
  ['after a trail byte that looks like the newline', '837c', ['b'], { encoding: 'sjis', newline: '|' }, '7c 62 7c'],
  ['after NEL in EBCDIC', 'c1 15', ['B'], { encoding: 'ibm037' }, 'c2 25'],
  ['with a BOM in an empty file', '', ['b'], { encoding: 'utf-16' }, 'fffe 6200 0a00'],
  [
    'after a BOM and text that looks big-endian',
    'fffe 0030 0030 0030 0a00',
    ['b'],
    { encoding: 'utf-16' },
    '6200 0a00',
  ],
  ['a BOM alone', '', [], { encoding: 'utf-8-sig' }, 'efbbbf'],
  ['after a BOM alone', 'efbbbf', ['b'], { encoding: 'utf-8-sig' }, '62 0a'],
  ['no BOM in the middle', '61 0a', ['b'], { writeBom: true }, '62 0a'],
  ["in the file's byte order", 'feff 0061', ['b'], { encoding: 'utf-16' }, '000a 0062 000a'],
  ['in that of UTF-32', '0000feff', ['b'], { encoding: 'utf-32' }, '00000062 0000000a'],
  ["in the BOM's encoding", 'fffe 6100 0a00', ['é'], {}, 'e900 0a00'],
  ['in it under a legacy label too', 'efbbbf 61 0a', ['é'], { encoding: 'latin1' }, 'c3a9 0a'],
  ['after a code unit that holds 0A', 'feff 010a', ['b'], { encoding: 'utf-16' }, '000a 0062 000a'],
  ['after a shift', '1b2442 2422', ['b'], { encoding: 'iso-2022-jp' }, '1b2842 0a 62 0a'],
  ['after a shift alone', '61 0a 1b2442', ['b'], { encoding: 'iso-2022-jp' }, '1b2842 62 0a'],
  ['after SO', '0e 4562', ['B'], { encoding: 'ibm939' }, '0f 25 c2 25'],
  ['after a line that did not shift back', '0e 4562 25', ['B'], { encoding: 'ibm939' }, '0f c2 25'],
  ['with no second header', '1b242943 61 0a', ['가'], { encoding: 'iso-2022-kr' }, '0e 3021 0f 0a'],
  ['after a cut character', '61 e381', ['b'], {}, '0a 62 0a'],
  ['after one in a shift', '1b2442 24', ['b'], { encoding: 'iso-2022-jp' }, '0a 1b2842 62 0a'],
  ['after damage', 'ff 61 0a', ['b'], {}, '62 0a'],
  ['fixed records', 'c1c2', ['C'], { encoding: 'ibm037', recordLength: 2 }, 'c340'],
  ['those after a BOM', 'feff 00610062', ['c'], { encoding: 'utf-16', recordLength: 4 }, '00630020'],
  ['those after a shift', '0e4562', ['A'], { encoding: 'ibm939', recordLength: 3 }, '0fc140'],
  ['V', '00050000 c1', ['B'], { encoding: 'ibm037', recordFormat: 'V' }, '00050000 c2'],
  ['VB', '00090000 00050000 c1', ['B'], { encoding: 'ibm037', recordFormat: 'VB' }, '00090000 00050000 c2'],
])('appends %s', async (_, old, lines, options, added) => {
  const path = newFile(hex(old))
  await append(path, lines, options)
  expect(toHex(readFileSync(path))).toBe(plain(old + added))
})

test.each([
  ['half a code unit', 'fffe 6100 0a', { encoding: 'utf-16' }, /ends inside a character/],
  ['a lead byte that would take the newline', '83', { encoding: 'sjis', newline: '|' }, /ends inside a character/],
  ['a tilde that would take it', '61 7e', { encoding: 'hz-gb-2312' }, /ends inside a character/],
  ['a short record', 'c1c2c3', { encoding: 'ibm037', recordLength: 2 }, /short last record/],
  ['a cut record', '00060000 c1', { encoding: 'ibm037', recordFormat: 'V' }, /short last record/],
  ['a cut block', '000e0000 00050000 c1', { encoding: 'ibm037', recordFormat: 'VB' }, /inside a block/],
  ['blocks, as V', '00090000 00050000 c1', { encoding: 'ibm037', recordFormat: 'V' }, /VB/],
  ['UTF-16 that is not named', '6100 0a00', {}, /name the encoding/],
])('refuses a file with %s', async (_, old, options, message) => {
  const path = newFile(hex(old))
  await expect(append(path, ['A'], options)).rejects.toThrow(message)
  expect(toHex(readFileSync(path))).toBe(plain(old))
})

test('wherever a file was cut, its lines and then the new ones are read, or it is refused for a cut character', async () => {
  const texts = {
    'utf-8-sig': 'aé😀',
    'utf-16': 'a\u0a0a😀',
    'utf-32be': 'a😀',
    'utf-7': 'a+-é😀',
    sjis: 'a表ポ',
    gb18030: 'a中😀',
    'iso-2022-jp': 'aあ¥',
    'iso-2022-jp-2': 'aあé가',
    'iso-2022-kr': 'a가',
    'iso-2022-cn': 'a中個',
    'hz-gb-2312': 'a~中',
    ibm939: 'a日',
  }
  const cases = fc.constantFrom(...Object.keys(texts)).chain((encoding) => {
    const line = fc.array(fc.constantFrom(...texts[encoding]), { maxLength: 3 }).map((some) => some.join(''))
    const lines = fc.array(line, { minLength: 1, maxLength: 3 })
    return fc.tuple(fc.constant(encoding), fc.constantFrom('\n', '\r\n'), lines, lines, fc.nat(8))
  })
  const check = async ([encoding, newline, old, added, lost]) => {
    const whole = encode(old.join(newline) + newline, encoding)
    const bytes = whole.subarray(0, Math.max(0, whole.length - lost))
    const path = newFile(bytes)
    const read = (source) => [...readLinesSync(source, { encoding, onInvalid: 'replace', onWarning() {} })]
    const error = await append(path, added, { encoding, newline }).catch((error) => error)
    // RFC 1843: outside `~{` and `~}`, a tilde and a line feed continue the line.
    const endsInTilde = encoding === 'hz-gb-2312' && /^([^~]|~~|~\{(..)*?~\})*~$/s.test(String(bytes))
    if (endsInTilde || bytes.length % ({ 'utf-16': 2, 'utf-32be': 4 }[encoding] ?? 1) !== 0) {
      expect(error.code).toBe('EILSEQ')
      return
    }
    // A cut character is one bad sequence at the end of the input, and may be several before a line end.
    const withoutDamage = (lines) => lines.map((line) => line.replace(/\ufffd.*/, '\ufffd'))
    expect([error, withoutDamage(read(path))]).toEqual([undefined, withoutDamage([...read(bytes), ...added])])
  }
  await fc.assert(fc.asyncProperty(cases, check), seeded(300))
})

test('a cut character is found however long its line is', async () => {
  const path = newFile(Buffer.concat([hex('fffe'), Buffer.alloc(300_001, hex('6100'))]))
  await expect(append(path, ['b'])).rejects.toMatchObject({ code: 'EILSEQ' })
  expect(statSync(path).size).toBe(300_003)
})

test('a shift is found however far back it is', async () => {
  const path = newFile(Buffer.concat([hex('1b2442'), Buffer.alloc(600_000, '$"')]))
  await append(path, ['b'], { encoding: 'iso-2022-jp' })
  expect(toHex(readFileSync(path).subarray(600_003))).toBe('1b28420a620a')
})

test('the file stays the same file, gets a line while the source waits, and keeps the lines before an error', async () => {
  const path = newFile('a\n')
  const { ino } = statSync(path)
  async function* lines() {
    yield 'b'
    await vi.waitFor(() => expect(readFileSync(path, 'utf8')).toBe('a\nb\n'), PATIENCE)
    yield* ['c', 'd€']
  }
  await expect(append(path, lines(), { encoding: 'ascii' })).rejects.toMatchObject({ path, line: 3, offset: 7 })
  expect([readFileSync(path, 'utf8'), statSync(path).ino]).toEqual(['a\nb\nc\n', ino])
})

test.each([
  ['gzip data', gzipSync('a\n'), 'latin1'],
  ['UTF-16BE', hex('0061 0062 000a'), 'utf-16'],
  ['UTF-32BE', hex('00000061 00000062 0000000a'), 'utf-32'],
])('nothing is added to %s that would damage it', async (name, bytes, encoding) => {
  const path = newFile(bytes)
  await expect(append(path, ['c'], { encoding })).rejects.toThrow(name)
  expect(toHex(readFileSync(path))).toBe(toHex(bytes))
})

test('a wrong option makes no file', async () => {
  const path = newPath()
  await expect(append(path, ['a'], { recordLength: 0 })).rejects.toThrow(/recordLength/)
  expect(existsSync(path)).toBe(false)
})

test.each([
  ['one BOM', () => newPath(), []],
  ['one end to the last line', () => newFile(hex('fffe 3000')), ['0']],
])('calls at the same time write %s', async (_, makePath, old) => {
  const path = makePath()
  await Promise.all(['a', 'b', 'c'].map((line) => append(path, [line], { encoding: 'utf-16' })))
  expect([...readLinesSync(path)].sort()).toEqual([...old, 'a', 'b', 'c'])
})

test.skipIf(process.platform !== 'linux')(
  'processes that append at the same time add no line of their own',
  async () => {
    const path = newPath()
    const source = `import { writeLines } from 'fgetwln'
    for (let count = 0; count < 30; count++) await writeLines(process.argv[1], ['x'.repeat(100_000)], { append: true })`
    expect(await Promise.all([1, 2].map(() => startScript(source, [path]).ended))).toEqual([0, 0])
    expect([...readLinesSync(path)].map((line) => line.length)).toEqual(Array(60).fill(100_000))
  },
)
