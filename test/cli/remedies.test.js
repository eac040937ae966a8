// Each remedy is taken from the words of the message, and tried. It must give the text that the writer meant.
import { mkdirSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { editLines, encode, logFiles, readLines, writeLines } from '../../src/index.js'
import { ascii, drainAsync, hex, toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { fgetwln } from '../support/processes.js'

const { folder, newFile, newPath } = useFolder()

const FRENCH = 'Le café était très animé, et les élèves déjeunaient à côté.\n'
const JAPANESE = '注文の一覧を読み込んで、合計の金額を計算します。\n'
const MIXED = Buffer.concat([Buffer.from(FRENCH.repeat(3)), iconv.encode(FRENCH, 'latin1')])
const RECORDS = hex('00060000c1c2 00050000c3 00050000c4')
const BLOCKS = hex('000f0000 00060000c1c2 00050000c3')
const bytes = (text, encoding) => iconv.encode(text, encoding)

describe('the command', () => {
  /** The flags that a message names, each with its value. */
  const flagsIn = (message) =>
    Array.from(
      message.matchAll(/ (-e [\w-]+|--(?:fallback|on-invalid|record-format) [\w-]+|--tidy|-z|--no-bom)\b/g),
      (match) => match[1].split(' '),
    )

  test.each([
    ['another encoding', bytes(JAPANESE, 'cp932'), [], [JAPANESE]],
    ['a mixed file', MIXED, [], [FRENCH.repeat(4), FRENCH.repeat(3) + FRENCH.replace(/[^\0-~]/g, '\ufffd')]],
    ['a stray byte', hex('c3a90a ff0a'), [], ['é\n\ufffd\n']],
    ['a cut character', hex('c3a90a e381'), [], ['é\n\ufffd\n']],
    ['damaged UTF-16', hex('fffe 00dc 0a00'), [], ['\ufffd\n']],
    ['UTF-16 with no BOM', bytes('one two\n', 'utf-16be'), [], ['one two\n', expect.stringContaining('\0o\0n')]],
    ['UTF-8 under another label', FRENCH, ['-e', 'latin1'], [FRENCH]],
    ['quotes of Windows', hex('93 61 94 0a'), ['-e', 'iso-8859-1'], ['“a”\n']],
    ['ISO 2022 escapes', hex('1b2442 2422 1b2842 0a'), [], ['あ\n']],
    ['a Ctrl-Z', 'a\n\x1a', [], ['a\n']],
    ['descriptor words', RECORDS, ['-e', 'ibm037'], ['AB\nC\nD\n']],
    ['blocks', BLOCKS, ['-e', 'ibm037', '--record-format', 'V'], ['AB\nC\n']],
    ['gzip', gzipSync('a\n'), [], ['a\n']],
    ['a BOM that overrules the label', hex('fffe 610a'), ['-e', 'latin1'], ['ÿþa\n']],
  ])('about %s', (_, content, flags, texts) => {
    const path = newFile(content)
    const remedies = flagsIn(fgetwln(['cat', ...flags, path]).err)
    const results = remedies.map((remedy) => fgetwln(['cat', ...flags, ...remedy, path]))
    expect(results.map(({ status }) => status)).toEqual(remedies.map(() => 0))
    expect(results.map(({ out }) => out)).toEqual(texts)
  })

  test.each([
    ['windows-1252', 'He said “café”, and left.\n'],
    ['windows-1252', 'Ángel said “yes”.\n'],
    ['iso-8859-1', 'He said “café”, and left.\n'],
    ['windows-1251', 'Привет, Иван!\n'],
    ['windows-1250', 'Zażółć gęślą jaźń, Łukasz\n'],
  ])('about text that was encoded twice by way of %s: %j', (page, meant) => {
    // As Windows and browsers do, a byte that the page lacks is taken for the control of that number.
    const read = (byte) => iconv.decode(Buffer.of(byte), page).replace('\ufffd', String.fromCharCode(byte))
    const garbled = Array.from(Buffer.from(meant), read).join('')
    const [, command] = /`fgetwln (.*)`/.exec(fgetwln(['check'], garbled).err)
    expect(fgetwln(command.split(' '), garbled)).toMatchObject({ status: 0, out: meant })
  })

  test('about the controls of Latin-1, which only a later word shows', () => {
    const garbled = Buffer.from('café “a”').toString('latin1')
    const [, label] = /the label '(.*)' has it/.exec(fgetwln(['convert', '-t', 'windows-1252'], garbled).err)
    expect(fgetwln(['convert', '-t', label], garbled).out).toBe('café “a”')
  })

  test('about a character that the output lacks', () => {
    const run = (text, ...args) => fgetwln(['convert', ...args], text)
    expect(run('〜', '-t', 'cp932', '--exact').err).toContain('without --exact')
    expect(toHex(run('〜', '-t', 'cp932').bytes)).toBe('8160')
    const [, suffix, policy, flag] = /(\/\/\w+) writes.*(--on-invalid \w+) writes.* (-c) leaves/s.exec(
      run('a€', '-t', 'ascii').err,
    )
    const remedies = [[`ascii${suffix}`], ['ascii', ...policy.split(' ')], ['ascii', flag]]
    expect(remedies.map((remedy) => run('a€', '-t', ...remedy).out)).toEqual(['aEUR', 'a?', 'a'])
    const [, label] = /use the label '(.*)'/.exec(run('①', '-t', 'shift_jis').err)
    expect(run('①', '-t', label)).toMatchObject({ bytes: Buffer.of(0x87, 0x40), err: '' })
  })

  test.each(['cat', 'check', 'convert'])('about a long line in %s', (command) => {
    const flags = command === 'convert' ? ['--on-invalid', 'skip-line'] : []
    const [, flag] = /raise (--\S+)/.exec(fgetwln([command, ...flags, '--max-line-bytes', '2'], 'abc\n').err)
    expect(fgetwln([command, ...flags, flag, '3'], 'abc\n').status).toBe(0)
  })

  test('about a misspelt label, a pattern and a directory', () => {
    const options = { cwd: folder }
    const [, label] = /did you mean "(.*)"/.exec(fgetwln(['cat', '-e', 'shift_jsi'], '').err)
    expect(fgetwln(['cat', '-e', label], hex('82a0')).out).toBe('あ\n')
    // On Windows the command expands a pattern, so only one that matches nothing yet gets the advice.
    const [, pattern] = /--log-files ['"](.*)['"]/.exec(fgetwln(['cat', '*.log'], '', options).err)
    newFile('a\n', 'one.log')
    expect(fgetwln(['cat', '--log-files', pattern], '', options).out).toBe('a\n')
    const old = newPath('old')
    mkdirSync(old)
    const path = newFile(bytes(FRENCH, 'latin1'), 'old/a')
    const [, flags] = /: (--in-place \S+) converts/.exec(fgetwln(['convert', '-f', 'latin1', old]).err)
    expect(fgetwln(['convert', '-f', 'latin1', ...flags.split(' '), old]).status).toBe(0)
    expect(readFileSync(path, 'utf8')).toBe(FRENCH)
  })

  test('about a file that --in-place is in doubt of', () => {
    const path = newFile(hex('93 61 94 0a'))
    const { err } = fgetwln(['convert', '--in-place', '-f', 'iso-8859-1', path])
    expect(err).toContain('-o converts it')
    const copy = newPath()
    expect(fgetwln(['convert', '-f', 'iso-8859-1', '-o', copy, path]).status).toBe(0)
    expect(fgetwln(['convert', '--in-place', '-f', flagsIn(err)[0][1], path]).status).toBe(0)
    expect([copy, path].map((file) => readFileSync(file, 'utf8'))).toEqual(['\x93a\x94\n', '“a”\n'])
  })
})

describe('the library', () => {
  /** The options that a message names with a value, or that take `true`. */
  const optionsIn = (message) => [
    ...Array.from(
      message.matchAll(/\b(encoding|onInvalid|recordFormat|fit)(?::| to)(?: a label or| another or)? '([^']+)'/g),
      ([, name, value]) => ({
        [name]: value,
      }),
    ),
    ...Array.from(message.matchAll(/\b(tidy) drops|use (decompress)\b/g), ([, ...names]) => ({
      [names.join('')]: true,
    })),
  ]

  async function read(source, options) {
    const warnings = []
    const { lines, error } = await drainAsync(readLines(source, { ...options, onWarning: (one) => warnings.push(one) }))
    return { text: lines.map((line) => `${line}\n`).join(''), error, message: (error ?? warnings[0])?.message }
  }

  test.each([
    ['no encoding', bytes(FRENCH, 'latin1'), {}, [FRENCH, FRENCH.replace(/[^\0-~]/g, '\ufffd')]],
    [
      'a wrong encoding',
      bytes(JAPANESE, 'cp932'),
      { encoding: 'euc-jp' },
      [JAPANESE, expect.stringContaining('\ufffd')],
    ],
    ['damage after a BOM', hex('efbbbf ff'), {}, ['\ufffd\n']],
    ['a short record', ascii('abc'), { recordLength: 2 }, ['ab\n\ufffd\n']],
    ['UTF-16 with no BOM', bytes('one two\n', 'utf-16be'), {}, ['one two\n']],
    ['UTF-8 under another label', Buffer.from(FRENCH), { encoding: 'latin1' }, [FRENCH]],
    ['quotes of Windows', hex('93 61 94 0a'), { encoding: 'iso-8859-1' }, ['“a”\n']],
    ['a Ctrl-Z', ascii('a\n\x1a'), {}, ['a\n']],
    ['descriptor words', RECORDS, { encoding: 'ibm037' }, ['AB\nC\nD\n']],
    ['blocks', BLOCKS, { encoding: 'ibm037', recordFormat: 'V' }, ['AB\nC\n']],
    ['gzip', gzipSync('a\n'), { encoding: 'latin1' }, ['a\n']],
    ['gzip with no encoding', gzipSync('a\n'), {}, ['a\n']],
  ])('about reading %s', async (_, source, options, texts) => {
    const remedies = optionsIn((await read(source, options)).message)
    const results = await Promise.all(remedies.map((remedy) => read(source, { ...options, ...remedy })))
    expect(results.map(({ error, text }) => error?.message ?? text)).toEqual(texts)
  })

  test('about a mixed file, a long line and a pattern', async () => {
    expect((await read(MIXED)).message).toContain('fallback if the input mixes two')
    expect((await read(MIXED, { fallback: 'latin1' })).text).toBe(FRENCH.repeat(4))
    const [, name] = /raise (\w+)/.exec((await read(ascii('abc'), { maxLineBytes: 2 })).message)
    expect((await read(ascii('abc'), { [name]: 3 })).text).toBe('abc\n')
    newFile('a\n', 'two.txt')
    const [, pattern] = /logFiles\('(.*)'\)/.exec((await read(newPath('two*'))).message)
    expect((await read(logFiles(pattern))).text).toBe('a\n')
  })

  const writers = {
    encode: async (text, options) => encode(`${text}\n`, options),
    writeLines: (text, options, path = newPath()) => writeLines(path, [text], options).then(() => readFileSync(path)),
    editLines: (text, options, path = newFile('a\n')) =>
      editLines(path, () => text, options).then(() => readFileSync(path)),
  }

  test.each(Object.keys(writers))('about a character that %s cannot write', async (name) => {
    const tried = async (text, encoding) => {
      const { message } = await writers[name](text, { encoding }).catch((error) => error)
      const results = optionsIn(message).map((remedy) => writers[name](text, { encoding, ...remedy }))
      return (await Promise.all(results)).map(toHex)
    }
    expect(await tried('〜', 'cp932')).toEqual(['81600a'])
    expect(await tried('\x9d', 'windows-1252')).toEqual(['9d0a'])
    expect(await tried('€', 'ascii')).toEqual(name === 'editLines' ? ['4555520a'] : ['4555520a', '3f0a'])
  })
})
