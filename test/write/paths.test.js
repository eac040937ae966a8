// Whatever writes to a path must treat it alike.
import { spawnSync } from 'node:child_process'
import {
  chmodSync,
  chownSync,
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { describe, expect, test } from 'vitest'
import { useFolder } from '../support/files.js'
import { pathWriters, preloading } from '../support/path-writers.js'
import { ROOT } from '../support/processes.js'

const { folder: top, newFile, newPath } = useFolder()
const textOf = (path) => readFileSync(path, 'utf8')
const isLinux = process.platform === 'linux'
const NOBODY = 65534

function newFolder() {
  const folder = newPath()
  mkdirSync(folder)
  return folder
}

/** Makes the sync of a folder fail. */
const failingSync = (code) => `
  const fs = require('node:fs')
  const { fsyncSync } = fs
  fs.fsyncSync = (fd) => {
    if (fs.fstatSync(fd).isDirectory()) throw Object.assign(new Error('${code}: fsync'), { code: '${code}', syscall: 'fsync' })
    fsyncSync(fd)
  }`

describe.skipIf(!isLinux).each(pathWriters(newFile))('%s', (_, write, written) => {
  test.each(['link', 'here/../f'])('resolves %s as the kernel does', (path) => {
    const cwd = newFolder()
    mkdirSync(`${cwd}/a/b`, { recursive: true })
    symlinkSync('a/b', `${cwd}/here`)
    symlinkSync('here/../f', `${cwd}/link`)
    writeFileSync(`${cwd}/f`, 'other')
    expect(write(path, { cwd })).toMatchObject({ status: 0, err: '' })
    expect([textOf(`${cwd}/f`), textOf(`${cwd}/a/f`)]).toEqual(['other', expect.stringMatching(written)])
  })

  test('makes no file for a link to a name that ends in a slash, or is not UTF-8', () => {
    const cwd = newFolder()
    symlinkSync('f/', `${cwd}/slash`)
    symlinkSync(Buffer.of(0xe9), `${cwd}/latin`)
    expect([write('slash', { cwd }).err, write('latin', { cwd }).err]).toEqual([
      expect.stringMatching(/EISDIR|ENOENT/),
      expect.stringContaining('not valid UTF-8'),
    ])
    expect(readdirSync(cwd)).toEqual(['latin', 'slash'])
  })

  test.each([
    ['/dev/stdout', 'a'],
    ['/dev/../dev/fd/1', 'w'],
  ])('writes to the descriptor behind a link to %s, opened with %s', (name, flag) => {
    const [log, link] = [newPath(), newPath()]
    symlinkSync(name, link)
    const fd = openSync(log, flag)
    writeSync(fd, 'before\n')
    expect(write(link, { stdio: ['ignore', fd, 'pipe'] })).toMatchObject({ status: 0, err: '' })
    writeSync(fd, 'after\n')
    closeSync(fd)
    expect(textOf(log).match(/^before\n(.*)after\n$/s)[1]).toMatch(written)
  })

  test('takes /proc/self/cwd/f for a plain file', () => {
    const cwd = newFolder()
    writeFileSync(`${cwd}/f`, '')
    const { ino } = statSync(`${cwd}/f`)
    expect(write('/proc/self/cwd/f', { cwd }).status).toBe(0)
    expect([textOf(`${cwd}/f`), statSync(`${cwd}/f`).ino === ino]).toEqual([expect.stringMatching(written), false])
  })

  test('fails if the sync of the folder fails, but not if there is no such sync', () => {
    const failed = write(newPath(), preloading(newFile(failingSync('EIO'))))
    expect([failed.status === 0, failed.err]).toEqual([false, expect.stringContaining('EIO')])
    expect(write(newPath(), preloading(newFile(failingSync('EINVAL')))).status).toBe(0)
  })

  test.skipIf(process.getuid?.() !== 0).each([
    ['group', NOBODY, 0o2660, 0o600],
    ['group', NOBODY, 0o664, 0o644],
    ['group', NOBODY, 0o604, 0o600],
    ['owner', 0, 0o4666, 0o666],
  ])('grants no more where it cannot keep the %s, and says so', (lost, uid, before, after) => {
    const folder = newFolder()
    const path = `${folder}/f`
    writeFileSync(path, '')
    chownSync(path, uid, lost === 'group' ? 12345 : NOBODY)
    chmodSync(path, before)
    chmodSync(top, 0o755)
    chmodSync(folder, 0o777)
    // Only the check of the owner is made without root's rights, since the checkout may be closed to others.
    const unprivileged = `
      const fs = require('node:fs')
      const { openSync, fchownSync } = fs
      const asNobody = (call) => {
        process.setegid(${NOBODY}), process.seteuid(${NOBODY})
        try { return call() } finally { process.seteuid(0), process.setegid(0) }
      }
      fs.openSync = (...args) => (args[1] === 'wx' ? asNobody(() => openSync(...args)) : openSync(...args))
      fs.fchownSync = (...args) => asNobody(() => fchownSync(...args))`
    const { status, err } = write(path, preloading(newFile(unprivileged)))
    expect([status, statSync(path).mode & 0o7777]).toEqual([0, after])
    expect(err).toContain(`cannot have the old one's ${lost} (`)
  })
})

test.skipIf(!isLinux)('an append that meets a full disk leaves no half line', () => {
  const path = newFile('old\n')
  const source = `import { writeLines } from 'fgetwln'
    await writeLines(process.argv[1], ['x'.repeat(5000)], { append: true })`
  const args = ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, '--input-type=module', '-e', source, path]
  const { stderr } = spawnSync('/bin/sh', args, { cwd: ROOT })
  expect([String(stderr), textOf(path)]).toEqual([expect.stringContaining('EFBIG'), 'old\n'])
})
