// Windows Node on a console, which Wine draws on a terminal of Linux, and under the code pages of other countries.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { SNIPPETS } from '../../docs/snippets.js'
import { useFolder } from '../../support/files.js'
import { CLI, PATIENCE, ROOT } from '../../support/processes.js'
import { hasWine, startWine, WINDOWS_NODE } from './setup.js'

const { newFile, newPath } = useFolder()
const onZ = (path) => `"Z:${path.replaceAll('/', '\\')}"`
const NODE = onZ(WINDOWS_NODE)
const FGETWLN = `${NODE} ${onZ(CLI)}`
const TEXT = 'Größe-Ж-語'
const USING_STDIO = `const c = require(${JSON.stringify(`${ROOT}dist/stdio.js`)})\n`

describe.skipIf(!hasWine())('Windows', () => {
  let wine
  beforeAll(() => {
    wine = startWine()
  })
  afterAll(() => wine?.stop())

  const startBatch = (lines, files) =>
    start('cmd /c run.cmd', { ...files, 'run.cmd': ['@echo off', ...lines, ''].join('\r\n') })

  /** Runs Node with no console. It gets files of Linux, for which `fstat` fails under Wine. Returns what it has printed. */
  function runOnFiles(args, input = '') {
    const out = newPath()
    const [reading, writing] = [openSync(newFile(input)), openSync(out, 'w')]
    const options = { env: { ...process.env, ...wine.variables }, stdio: [reading, writing, writing] }
    spawnSync('wine', [WINDOWS_NODE, ...args], options)
    for (const fd of [reading, writing]) closeSync(fd)
    return readFileSync(out, 'utf8')
  }

  /** Runs a program on a console, in a new folder with some files. */
  function start(program, files) {
    const cwd = newPath()
    mkdirSync(cwd)
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content)
    // Keys that are typed before Wine has set up the terminal must reach it as they are.
    const command = `stty rows 50 cols 200 -icanon -icrnl -echo susp undef; exec wine ${program}`
    const child = spawn('script', ['-qec', command, '/dev/null'], { cwd, env: { ...process.env, ...wine.variables } })
    onTestFinished(() => void child.kill())
    let drawn = ''
    child.stdout.setEncoding('utf8').on('data', (text) => {
      drawn += text
    })
    // Wine draws a space as a move of the cursor.
    const screen = () => stripVTControlCharacters(drawn.replaceAll('\x1b[1C', ' '))
    return {
      screen,
      ended: once(child, 'close').then(screen),
      type: (keys) => child.stdin.write(keys),
      read: (name, encoding = 'utf8') => readFileSync(join(cwd, name), encoding),
      names: () => readdirSync(cwd),
    }
  }

  test('every command shows text on a console, and gives bytes to a file', async () => {
    const files = { 'in.txt': `${TEXT}\n`, [`${TEXT}.bad`]: Buffer.concat([Buffer.from(`<${TEXT}>`), Buffer.of(0xff)]) }
    const commands = [
      'cat in.txt',
      'tail in.txt',
      'convert in.txt',
      'convert -t utf-16be in.txt',
      'convert -o CON in.txt',
      'check -q *.bad',
      'detect -q *.bad',
      'cat *.bad',
    ]
    const run = startBatch(
      [...commands.flatMap((command) => [`${FGETWLN} ${command}`, 'echo ====']), `${FGETWLN} cat in.txt > out.txt`],
      files,
    )
    const shown = (await run.ended).split('====').slice(0, commands.length)
    expect(shown).toEqual(commands.map(() => expect.stringContaining(TEXT)))
    expect(run.read('out.txt')).toBe(`${TEXT}\n`)
  })

  test('stdout and stderr of stdio show text, in any encoding and however it is cut', async () => {
    const script = `${USING_STDIO}
      c.fputws('out:${TEXT}\\n', c.stdout)
      for (const byte of Buffer.from('err:${TEXT}\\n')) c.fputc(byte, c.stderr)
      c.fputws('é', c.stdout)
      c.fsetencoding(c.stdout, 'shift_jis')
      c.fputws('語', c.stdout)
      c.fsetencoding(c.stdout, 'oem')
      c.fputws('ß', c.stdout)`
    const screen = await startBatch([`${NODE} script.cjs`], { 'script.cjs': script }).ended
    expect(screen.trim().split(/\s+/)).toEqual([`out:${TEXT}`, `err:${TEXT}`, 'é語ß'])
  })

  test.each([
    ['the command', `${FGETWLN} cat`],
    ['stdio', `${NODE} script.cjs`],
  ])('%s reads what is typed, in any script, up to Ctrl-Z', async (_, command) => {
    const script = `${USING_STDIO}
      for (let line; (line = c.fgetwln(c.stdin)) !== null; c.fflush(c.stdout)) c.fputws(line.replace('\\r', ''), c.stdout)`
    const run = startBatch(['echo ready', `${command} > out.txt`, 'echo status=%errorlevel%'], { 'script.cjs': script })
    await vi.waitFor(() => expect(run.screen()).toContain('ready'), PATIENCE)
    run.type(`${TEXT}\r`)
    await vi.waitFor(() => expect(run.read('out.txt')).toBe(`${TEXT}\n`), PATIENCE)
    run.type('two\r\x1a\r')
    expect([await run.ended, run.read('out.txt')]).toEqual([expect.stringContaining('status=0'), `${TEXT}\ntwo\n`])
  })

  test('Ctrl-C leaves the old file of -o, and no other', async () => {
    const run = start(`'${WINDOWS_NODE}' '${CLI}' convert -o out.txt`, { 'out.txt': 'old' })
    const temporary = () => run.names().find((name) => name.startsWith('.fgetwln'))
    await vi.waitUntil(temporary, PATIENCE)
    run.type('new\r')
    await vi.waitFor(() => expect(run.read(temporary())).toBe('new\r\n'), PATIENCE)
    run.type('\x03')
    await run.ended
    expect([run.names(), run.read('out.txt')]).toEqual([['out.txt'], 'old'])
  })

  const NAMES = `
    const { getEncoding } = require(${JSON.stringify(ROOT)})
    const nameOf = (label) => { try { return getEncoding(label).name } catch (error) { return error.message } }
    console.log(JSON.stringify(['locale', 'ansi', 'oem'].map(nameOf)))`

  test('ansi is the page of the system, and oem follows chcp', async () => {
    const pages = [437, 866, 65001]
    const run = startBatch(
      pages.flatMap((page) => [`chcp ${page}`, `${NODE} names.cjs > ${page}`]),
      { 'names.cjs': NAMES },
    )
    await run.ended
    expect(pages.map((page) => JSON.parse(run.read(String(page))))).toEqual(
      ['IBM437', 'IBM866', 'UTF-8'].map((oem) => ['windows-1252', 'windows-1252', oem]),
    )
  })

  test('with no console, oem is the page of the system', () => {
    expect(JSON.parse(runOnFiles([newFile(NAMES, 'names.cjs')]))).toEqual(['windows-1252', 'windows-1252', 'IBM437'])
  })

  test('standard descriptors that cannot be looked at are read and written all the same', () => {
    const script = newFile(`${USING_STDIO}c.fputws(c.fgetwln(c.stdin), c.stdout)`, 'copy.cjs')
    expect(runOnFiles([script], `${TEXT}\n`)).toBe(`${TEXT}\n`)
    expect(runOnFiles([CLI, 'cat', '-', 'missing'], TEXT)).toMatch(new RegExp(`^${TEXT}\nfgetwln: missing: no such`))
  })

  test('the output of a console program is read as oem, by the recipe and through a pipe', async () => {
    const { code } = SNIPPETS.find((snippet) => snippet.code.includes('dir /b'))
    const recipe = code.replace("'fgetwln'", JSON.stringify(`file:///Z:${ROOT}dist/index.mjs`))
    const run = startBatch([`${NODE} recipe.mjs > one`, `dir /b | ${FGETWLN} cat -e oem > two`], {
      'recipe.mjs': recipe,
      Größe: '',
    })
    await run.ended
    for (const name of ['one', 'two']) expect(run.read(name).split('\n')).toContain('Größe')
  })

  test.each([
    [932, 'Shift_JIS'],
    [936, 'GBK'],
    [65001, 'UTF-8'],
    [709, expect.stringMatching(/"(locale|ansi)" means code page 709 here, which is not supported/)],
  ])('the ANSI code page %i is found in the registry', async (page, name) => {
    const set = (value) => String.raw`reg add HKLM\SYSTEM\CurrentControlSet\Control\Nls\CodePage /v ACP /d ${value} /f`
    const run = startBatch([set(page), `${NODE} names.cjs > names`, set(1252)], { 'names.cjs': NAMES })
    await run.ended
    expect(JSON.parse(run.read('names')).slice(0, 2)).toEqual([name, name])
  })

  test('no program is run for the code pages until a label needs one, and then only once', async () => {
    const script = `
      const processes = require('node:child_process')
      const { spawnSync } = processes
      let runs = 0
      processes.spawnSync = (...args) => ++runs && spawnSync(...args)
      const { getEncoding } = require(${JSON.stringify(ROOT)})
      for (const label of ['utf-8', 'cp1252', 'ansi', 'locale']) console.log(getEncoding(label).name, runs)`
    const run = startBatch([`${NODE} script.cjs > out`], { 'script.cjs': script })
    await run.ended
    expect(run.read('out')).toBe('UTF-8 0\nwindows-1252 0\nwindows-1252 1\nwindows-1252 1\n')
  })
})
