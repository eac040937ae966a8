// Names compare as the file system compares them. Each test runs where its kind of file system holds the folder.
import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { spellingOf } from '../../src/files/follow/spelling.js'
import { logFiles } from '../../src/index.js'
import { useFolder } from '../support/files.js'
import { follower, remove, runOnce, useLogs } from './log.js'

const { newLog } = useLogs()
const ignoresCase = existsSync(useFolder().newFile('', 'a').replace(/a$/, 'A'))

test.each([
  ['APP.LOG', 'app.log.1', 'APP.LOG.1'],
  ['app.log', 'App-2026-01-31T18.LOG.GZ', 'app-2026-01-31T18.log.gz'],
  ['app.log', '20260105-1200-01-APP.LOG', '20260105-1200-01-app.log'],
  ['Web-01.Log', 'WEB-02.LOG', 'Web-02.Log'],
  ['ÄRGER (1).LOG', 'ärger (1).log.1.Z', 'ÄRGER (1).LOG.1.Z'],
])('beside %s, %s is spelt %s', (logName, name, spelt) => {
  expect(spellingOf([logName])(name)).toBe(spelt)
})

describe.runIf(ignoresCase)('where case is ignored', () => {
  test.each([{}, { packing: 'now' }, { names: 'datedInside' }, { how: 'copytruncate' }])(
    'APP.LOG is followed through the rotations of app.log, with %j',
    async (rotation) => {
      const log = newLog('a\n')
      const path = join(log.folder, 'APP.LOG')
      const running = follower(path)
      await running.take(1)
      const { from } = await runOnce(path)
      log.play('b\n', rotation, 'c\n', rotation, 'd\n')
      expect([await running.take(), running.gaps]).toEqual([['b', 'c', 'd'], []])
      expect(await runOnce(path, { from })).toMatchObject({ lines: ['b', 'c', 'd'], gaps: [] })
    },
  )

  test('rotated files count however each is spelt, and while the path names none', async () => {
    const log = newLog('a\n')
    const { from } = await runOnce(log.path)
    log.play('b\n', { packing: 'now' }, 'c\n', {})
    renameSync(`${log.path}.2.gz`, join(log.folder, 'APP.LOG.2.GZ'))
    renameSync(`${log.path}.1`, join(log.folder, 'App.Log.1'))
    remove(log.path)
    expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['b', 'c'], gaps: [] })
  })

  test('patterns and their exclusions match in any case', async () => {
    const log = newLog('a\n', { packing: 'now' }, 'b\n')
    writeFileSync(`${log.path}.bak`, 'no\n')
    const source = logFiles([join(log.folder, 'APP.LOG*'), `!${join(log.folder.toUpperCase(), '*.BAK')}`])
    expect(await runOnce(source)).toMatchObject({ lines: ['a', 'b'], gaps: [] })
  })
})

test.skipIf(ignoresCase)('where case counts, a name in another case is of another log', async () => {
  const log = newLog('a\n')
  const { from } = await runOnce(log.path)
  log.play('b\n', {}, 'c\n', {}, 'd\n')
  writeFileSync(join(log.folder, 'APP.LOG.1'), 'no\n')
  expect(readdirSync(log.folder)).toHaveLength(4)
  expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['b', 'c', 'd'], gaps: [] })
  expect((await runOnce(logFiles(join(log.folder, 'APP*')))).lines).toEqual(['no'])
})
