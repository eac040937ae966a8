import { describe, expect, test } from 'vitest'
import { readLinesSync, splitFile } from '../../src/index.js'
import { ascii, drain, hex } from '../support/chunks.js'

describe("where lines are not counted from the file's start", () => {
  const ROWS = 'row\n'.repeat(50_000)
  const FAULTS = [
    ['a bad sequence', 'b\xff', {}],
    ['a long line', 'x'.repeat(20), { maxLineBytes: 9 }],
    ['a line that is cut', 'x'.repeat(20), { maxLineBytes: 9, onOverflow: 'truncate' }],
    ['litter', '\0\0\0\0\0row', {}],
    ['a C1 control', '\x93quoted\x94', { encoding: 'iso-8859-2' }],
    ['UTF-8 in a code page', 'caf\xc3\xa9 cr\xc3\xa8me br\xc3\xbbl\xc3\xa9e', { encoding: 'windows-1252' }],
  ]

  function messageOf(bytes, options) {
    const warnings = []
    const { error } = drain(readLinesSync(bytes, { ...options, onWarning: (warning) => warnings.push(warning) }))
    return (error ?? warnings[0]).message
  }

  function afterOneLine(bytes, options) {
    const reader = readLinesSync(bytes, options)
    reader.next()
    return { from: JSON.parse(JSON.stringify(reader.checkpoint())) }
  }

  test.each(FAULTS)('the message of %s gives its byte, and no line', async (_, line, options) => {
    const bytes = ascii(`${ROWS}${line}\n`)
    const [, part] = await splitFile(bytes, { ...options, parts: 2 })
    const last = { last: 3 }
    const resumed = [part, last].map((start) => afterOneLine(bytes, { ...options, ...start }))
    for (const start of [last, part, { reverse: true }, ...resumed]) {
      expect(messageOf(bytes, { ...options, ...start })).toMatch(/^<input>: .*byte 2000\d\d/)
    }
    for (const start of [{ last: 60_000 }, afterOneLine(bytes, options)]) {
      expect(messageOf(bytes, { ...options, ...start })).toMatch(/^<input>:50001:/)
    }
  })
})

describe('the message of a bad sequence', () => {
  const adviceOf = (bytes, options) =>
    drain(readLinesSync(bytes, options)).error.message.split('; ').slice(1).join('; ')

  test('says that no encoding was named, and names the options', () => {
    expect(adviceOf(hex('61 e9 0a'))).toBe(
      "no encoding was named, so set encoding to a label or 'auto', fallback if the input mixes two, or onInvalid: 'replace' to read on",
    )
  })

  test('names only what can help', () => {
    expect(adviceOf(hex('61 e9 0a'), { encoding: 'utf-8' })).toMatch(/^if the encoding is wrong.*fallback.*onInvalid/)
    expect(adviceOf(hex('61 e9 0a'), { fallback: 'ascii' })).not.toContain('fallback')
    expect(adviceOf(hex('fffe 00dc 0a00'))).toBe("set onInvalid: 'replace' to read on")
    expect(adviceOf(hex('0001 0000'), { recordFormat: 'V' })).not.toContain('onInvalid')
  })
})
