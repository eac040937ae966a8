import { spawnSync } from 'node:child_process'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { useFolder } from '../support/files.js'
import { CLI } from '../support/processes.js'

const { newFile } = useFolder()

test('on a real terminal of 12 rows, check gives its hint, what fits on the screen, and a summary', () => {
  const path = newFile(iconv.encode('本日は晴天なり。\n'.repeat(500), 'sjis'))
  const command = `stty rows 12; '${process.execPath}' '${CLI}' check '${path}'`
  const { status, stdout } = spawnSync('script', ['-qec', command, '/dev/null'], {
    env: { ...process.env, NO_COLOR: '1' },
  })
  // What a progress line leaves on the screen is what follows its erasure.
  const lines = String(stdout)
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split('\r\x1b[K').at(-1))
  expect([status, ...lines]).toEqual([
    1,
    expect.stringContaining('try -e shift_jis'),
    ...Array(6).fill(expect.stringContaining(`${path}:1:`)),
    expect.stringContaining('in 500 lines'),
  ])
})
