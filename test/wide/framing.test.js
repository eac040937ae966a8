import { describe, expect, test } from 'vitest'
import { readLinesSync } from '../../src/index.js'
import { cut, hex } from '../support/chunks.js'
import { runScript } from '../support/processes.js'
import { readWarned } from '../support/warned.js'

describe('terminators', () => {
  test('of a list, the longest match wins', () => {
    expect(readWarned(Buffer.from('10%\r100%\nwin\r\n'), { newline: ['\n', '\r\n'] }).lines).toEqual([
      '10%\r100%',
      'win',
    ])
    expect(readWarned(Buffer.from('a;;b;c;'), { newline: [';', ';;'], keepEnds: true }).lines).toEqual([
      'a;;',
      'b;',
      'c;',
    ])
  })

  test.each([[[]], [['\n', '']], [['\n', 'any']], [[10]]])('the list %j is refused', (newline) => {
    expect(() => readLinesSync([], { newline })).toThrow(/newline/)
  })

  test('CR NEL is one line end in EBCDIC', () => {
    expect(readWarned(hex('c1 0d15 c2 0d15'), { encoding: 'ibm1047' })).toMatchObject({ lines: ['A', 'B'], codes: [] })
  })
})

describe('variable records', () => {
  const encoding = 'ibm037'
  const RECORDS = ['000d0000 c1d3d7c8c140f0f0f1', '00040000', `00150000 ${'c2'.repeat(17)}`]
  const LINES = ['ALPHA 001', '', 'B'.repeat(17)]
  const FILES = {
    V: hex(RECORDS.join('')),
    VB: hex(`00150000 ${RECORDS[0]} ${RECORDS[1]} 00190000 ${RECORDS[2]}`),
  }

  test.each(['V', 'VB'])('%s gives a line a record, and resumes after each', (recordFormat) => {
    const options = { encoding, recordFormat }
    expect(readWarned(FILES[recordFormat], options)).toMatchObject({ lines: LINES, codes: [] })
    const reader = readLinesSync(FILES[recordFormat], options)
    for (const _ of reader) {
      const from = JSON.parse(JSON.stringify(reader.checkpoint()))
      expect([...readLinesSync(FILES[recordFormat], { ...options, from })]).toEqual(LINES.slice(reader.lineNumber))
    }
  })

  test.each(['V', 'VB'])('%s read as lines gives WARN_RECORDS, which names the format', (format) => {
    const { warnings } = readWarned(FILES[format], { encoding })
    expect(warnings).toMatchObject([{ code: 'WARN_RECORDS', message: expect.stringContaining(`'${format}'`) }])
  })

  test('binary fields that make no chain do not warn', () => {
    expect(readWarned(hex('00080000 c1c2c3c4 c1c2c3c4 c1c2c3c4'), { encoding, recordLength: 8 }).codes).toEqual([])
  })

  test('a block may have the extended descriptor of a large one', () => {
    expect(readWarned(hex(`80000011 ${RECORDS[0]}`), { encoding, recordFormat: 'VB' }).lines).toEqual(['ALPHA 001'])
  })

  test('the shift state carries over from record to record', () => {
    const { lines } = readWarned(hex('00070000 0e4481 00070000 44820f'), { encoding: 'ibm939', recordFormat: 'V' })
    expect(lines).toEqual(['あ', 'い'])
  })

  test.each([
    ['V', '00050000 c1 00030000', 5, /broken record descriptor 00 03 00 00 at byte 5/],
    ['V', '00050000 c1 c1c2c3c4', 5, /broken record descriptor/],
    ['V', '00050000 c1 00050100 c2', 5, /spanned/],
    ['V', '00050000 c1 0005', 5, /short last record at byte 5/],
    ['V', '00050000 c1 00050000', 5, /short last record at byte 5/],
    ['VB', '000e0000 00050000 c1 00060000 c2c2', 9, /end of its block/],
    ['VB', '000e0000 00050000 c1', 9, /inside a block/],
    ['VB', '00090000 00050000 c1 00040000 00040000', 9, /broken block descriptor/],
  ])('%s %s is an error at byte %i', (recordFormat, bytes, offset, message) => {
    const { lines, error } = readWarned(hex(bytes), { encoding, recordFormat })
    expect({ lines, error }).toMatchObject({ lines: ['A'], error: { code: 'EILSEQ', offset, line: 2 } })
    expect(error.message).toMatch(message)
  })

  test('no policy passes a broken descriptor', () => {
    expect(readWarned(hex('c1c2c3c4'), { encoding, recordFormat: 'V', onInvalid: 'replace' }).error.offset).toBe(0)
  })
})

describe('onOverflow', () => {
  test.each([
    ['utf-8', Buffer.from('ok\naéééé\nend\nabcdefgh'), 4, ['ok', 'aé', 'end', 'abcd']],
    ['utf-16le', Buffer.from('ok\na😀😀\nend\nabcdefgh', 'utf16le'), 8, ['ok', 'a😀', 'end', 'abcd']],
    [
      'iso-2022-jp',
      hex('6f6b0a 1b2442 242224242426 1b284a 0a 5c0a 616263646566676869'),
      8,
      ['ok', 'あい', '¥', 'abcdefgh'],
    ],
  ])(
    'in %s, cuts to whole characters or drops, and the shifts of the rest count',
    (encoding, bytes, maxLineBytes, cut) => {
      const truncated = readWarned(bytes, { encoding, maxLineBytes, onOverflow: 'truncate' })
      expect(truncated).toMatchObject({ lines: cut, warnings: [{ code: 'WARN_LONG_LINE', line: 2 }] })
      const skipped = readWarned(bytes, { encoding, maxLineBytes, onOverflow: 'skip-line' })
      expect(skipped).toMatchObject({ lines: [cut[0], cut[2]], codes: ['WARN_LONG_LINE'] })
    },
  )

  test('a bad sequence is an error in the part that is kept, and not in the rest', () => {
    const options = { maxLineBytes: 3, onOverflow: 'truncate' }
    expect(readWarned(hex('616263 ff 0a 64'), options).lines).toEqual(['abc', 'd'])
    expect(readWarned(hex('61 ff 626364 0a'), options).error).toMatchObject({ code: 'EILSEQ', offset: 1 })
  })

  const inSmallHeap = (body) =>
    runScript(
      `import { readLinesSync } from 'fgetwln'
      function* repeat(hex, mib) { const chunk = Buffer.alloc(2 ** 20, hex, 'hex'); while (mib-- > 0) yield chunk }
      ${body}`,
      [],
      { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=64' } },
    ).out

  test('an endless line is refused before the heap is full, in narrow and in wide text', () => {
    const out = inSmallHeap(`for (const encoding of ['latin1', 'windows-1251'])
      try { readLinesSync(repeat('e0', Infinity), { encoding }).next() } catch (error) { console.log(error.code, error.message) }`)
    expect(out.match(/^EOVERFLOW .*too long for a heap/gm)).toHaveLength(2)
  })

  test('the rest of a long line passes in flat memory', () => {
    const out = inSmallHeap(`let most = 0
      function* source() {
        for (const chunk of repeat('61', 200)) { most = Math.max(most, process.memoryUsage().arrayBuffers); yield chunk }
        yield Buffer.from('\\nend')
      }
      console.log([...readLinesSync(source(), { maxLineBytes: 5, onOverflow: 'truncate', onWarning() {} })].join(), most < 2e7)`)
    expect(out).toBe('aaaaa,end true\n')
  })
})

test('a shift after leading NULs counts towards the limit, wherever the bytes are cut', () => {
  const bytes = hex('000000 1b2442 2422 2424 1b2842 0a')
  const options = { encoding: 'iso-2022-jp', tidy: true, maxLineBytes: 5, onOverflow: 'truncate', onWarning() {} }
  for (let size = 1; size < bytes.length; size++)
    expect([...readLinesSync(cut(bytes, [size]), options)]).toEqual(['あ'])
})

test("in EBCDIC with shifts, the byte 0A is not taken for a line's end", () => {
  const reader = readLinesSync(cut(hex('0a 0d 0d 25'), [1]), { encoding: 'ibm933' })
  expect(Array.from(reader, () => reader.checkpoint().offset)).toEqual([2, 4])
})
