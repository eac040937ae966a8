import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { getEncoding, readLinesSync } from '../../src/index.js'
import { useFolder } from '../support/files.js'
import { fgetwln, isWindows, runScript } from '../support/processes.js'

const { newPath } = useFolder()
const UNSET = { LC_ALL: '', LC_CTYPE: '', LANG: '' }

function setLocale(variables) {
  for (const [name, value] of Object.entries({ ...UNSET, ...variables })) vi.stubEnv(name, value)
  onTestFinished(() => void vi.unstubAllEnvs())
}

// Windows has code pages in place of these variables. test/integration/wine/ tries those.
describe.skipIf(isWindows)('the labels locale, ansi and oem', () => {
  test.each([
    [{}, 'UTF-8'],
    [{ LANG: 'C' }, 'UTF-8'],
    [{ LANG: 'C.utf8' }, 'UTF-8'],
    [{ LC_CTYPE: 'UTF-8' }, 'UTF-8'],
    [{ LANG: 'de_DE' }, 'UTF-8'],
    [{ LANG: 'de_DE@euro' }, 'ISO-8859-15'],
    [{ LANG: 'el_GR@euro' }, 'ISO-8859-7'],
    [{ LANG: 'de_DE.UTF-8@euro' }, 'UTF-8'],
    [{ LANG: 'be_BY.CP1251@latin' }, 'windows-1251'],
    [{ LANG: 'en_US.ISO8859-1' }, 'ISO-8859-1'],
    [{ LANG: 'C.ANSI_X3.4-1968' }, 'US-ASCII'],
    [{ LANG: 'ja_JP.eucJP' }, 'EUC-JP'],
    [{ LANG: 'ja_JP.ujis' }, 'EUC-JP'],
    [{ LANG: 'ko_KR.eucKR' }, 'EUC-KR'],
    [{ LANG: 'zh_CN.eucCN' }, 'GBK'],
    [{ LANG: 'zh_HK.big5hkscs' }, 'Big5'],
    [{ LANG: 'ja_JP.SJIS', LC_CTYPE: 'ru_RU.koi8r' }, 'KOI8-R'],
    [{ LANG: 'ja_JP.SJIS', LC_CTYPE: 'ru_RU.koi8r', LC_ALL: 'POSIX' }, 'UTF-8'],
  ])('under %j are %s', (variables, name) => {
    setLocale(variables)
    expect(['locale', 'ANSI', 'oem'].map((label) => getEncoding(label).name)).toEqual([name, name, name])
  })

  test.each(['xx_XX.klingon', 'xx_XX.locale'])('under %s are refused, with the cause', (LANG) => {
    setLocale({ LANG })
    const message = expect.stringContaining(`"locale" means the character set of LANG=${LANG} here`)
    expect(() => getEncoding('locale')).toThrow(
      expect.objectContaining({ code: 'ERR_ENCODING_NOT_SUPPORTED', message }),
    )
  })

  test('leave the real name in errors and checkpoints', () => {
    setLocale({ LANG: 'ja_JP.eucJP' })
    const bytes = Buffer.from('a4a20aff0a', 'hex')
    const reader = readLinesSync(bytes, { encoding: 'locale' })
    expect([reader.next().value, reader.checkpoint().encoding]).toEqual(['あ', 'EUC-JP'])
    const from = reader.checkpoint()
    expect(() => reader.next()).toThrow('invalid EUC-JP sequence FF')
    setLocale({ LANG: 'ja_JP.SJIS' })
    expect(() => [...readLinesSync(bytes, { encoding: 'locale', from })]).toThrow('EUC-JP, not Shift_JIS')
  })

  test('serve the writers, stdio and the command', () => {
    const env = { ...process.env, ...UNSET, LANG: 'ja_JP.eucJP' }
    const script = `
      import { readFileSync } from 'node:fs'
      import { decode, encode, writeLines } from 'fgetwln'
      import { fputws, fsetencoding, fwrite, stdout } from 'fgetwln/stdio'
      await writeLines(process.argv[1], [decode(Uint8Array.of(0xa4, 0xa2), 'ansi')], 'locale')
      fwrite(Buffer.concat([readFileSync(process.argv[1]), encode('€', 'oem//TRANSLIT')]), stdout)
      fsetencoding(stdout, 'locale')
      fputws('あ', stdout)`
    expect(runScript(script, [newPath()], { env }).bytes.toString('latin1')).toBe('\xa4\xa2\nEUR\xa4\xa2')
    expect(fgetwln(['convert', '-t', 'locale'], 'あ', { env }).bytes.toString('hex')).toBe('a4a2')
    expect(fgetwln(['cat', '--fallback', 'locale'], Buffer.from('a4a2', 'hex'), { env }).out).toBe('あ\n')
  })
})
