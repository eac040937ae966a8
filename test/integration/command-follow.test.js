import { appendFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { getEncoding } from '../../src/index.js'
import { useFolder } from '../support/files.js'
import { CLI, fgetwln, PATIENCE, startNode, startScript } from '../support/processes.js'

const { newFile, newPath } = useFolder()

function start(args) {
  const run = startNode([CLI, 'cat', '--follow', ...args])
  onTestFinished(() => void run.child.kill('SIGKILL'))
  return run
}

/** Appends one file to another in pieces of 1 to 7 bytes, as far as each line on its standard input allows. */
const WRITER = `import { appendFileSync, readFileSync } from 'node:fs'
  import { setTimeout } from 'node:timers/promises'
  import { createInterface } from 'node:readline'
  const bytes = readFileSync(process.argv[1])
  let at = 0
  let random = 12345
  for await (const limit of createInterface(process.stdin)) {
    while (at < Number(limit)) {
      random = (random * 48271) % 2147483647
      appendFileSync(process.argv[2], bytes.subarray(at, (at += 1 + (random % 7))))
      if (random % 5 === 0) await setTimeout(1)
    }
  }`

const LINES = Array.from(
  { length: 300 },
  (_, i) => `${'上不あ'.repeat(1 + (i % 3))}${[...String(i)].map((d) => '〇一二三四五六七八九'[d]).join('')}`,
)
const jis = (text) => getEncoding('iso-2022-jp').encode(text, 0, true).bytes.subarray(3, -3)

test.each([
  ['UTF-16', [], Buffer.from(`\ufeff${LINES.join('\r\n')}\r\n`, 'utf16le')],
  // One escape at the start, so that every checkpoint is in the shifted state.
  [
    'ISO-2022-JP',
    ['-e', 'iso-2022-jp'],
    Buffer.concat([Buffer.from('\x1b$B'), ...LINES.flatMap((line) => [jis(line), Buffer.from('\n')])]),
  ],
])('%s in random pieces survives a reader that is killed and restarted', async (_, flags, bytes) => {
  const log = newFile('')
  const checkpoint = newPath()
  const saved = () => (existsSync(checkpoint) ? JSON.parse(readFileSync(checkpoint, 'utf8')).line : 0)
  const writer = startScript(WRITER, [newFile(bytes), log])
  onTestFinished(() => void writer.child.kill())
  const lives = 5
  let printed = 0
  for (let life = 1; life <= lives; life++) {
    const resumesAt = saved()
    expect(resumesAt).toBeLessThanOrEqual(printed)
    const run = start([...flags, '--checkpoint', checkpoint, log])
    // The reader is killed halfway through what the writer has been told to write.
    const goal = life === lives ? LINES.length : Math.max(resumesAt + 1, ((life - 0.5) * LINES.length) / lives)
    writer.child.stdin.write(`${(life * bytes.length) / lives}\n`)
    await vi.waitFor(() => expect(resumesAt + run.out.split('\n').length - 1).toBeGreaterThanOrEqual(goal), PATIENCE)
    run.child.kill('SIGKILL')
    await run.ended
    const lines = run.out.split('\n').slice(0, -1)
    expect([lines, run.err]).toEqual([LINES.slice(resumesAt, resumesAt + lines.length), ''])
    printed = resumesAt + lines.length
  }
  expect(printed).toBe(LINES.length)
})

test('tells of a file that is missing, and of one that is replaced', async () => {
  const path = newPath()
  const run = start([path])
  await vi.waitFor(() => expect(run.err).toContain('waiting for the file'), PATIENCE)
  writeFileSync(path, 'old\n')
  await vi.waitFor(() => expect(run.out).toBe('old\n'), PATIENCE)
  renameSync(path, `${path}.1`)
  writeFileSync(path, 'new\n')
  await vi.waitFor(
    () => expect([run.out, run.err]).toEqual(['old\nnew\n', expect.stringContaining('replaced')]),
    PATIENCE,
  )
})

test('--checkpoint without --follow prints what is new since the last run', () => {
  const path = newFile('a\nb\n')
  const args = ['cat', '--checkpoint', newPath(), path]
  expect([fgetwln(args).out, fgetwln(args).out]).toEqual(['a\nb\n', ''])
  appendFileSync(path, Buffer.from('c\n\xff\nd\n', 'latin1'))
  expect(fgetwln(args)).toMatchObject({ status: 1, out: 'c\n', err: expect.stringContaining(':4:1:') })
  expect(fgetwln([...args, '--on-invalid', 'skip-line'])).toMatchObject({ status: 0, out: 'd\n' })
})

test.each([
  ['not JSON', /not JSON/],
  ['{"version":9}', /version is 9/],
  ['{"version":1,"offset":99,"line":1,"encoding":"UTF-8","state":0}', /past the end/],
])('the checkpoint %s is refused and kept', (stored, message) => {
  const checkpoint = newFile(stored)
  const result = fgetwln(['cat', '--checkpoint', checkpoint, newFile('a\n')])
  expect(result).toMatchObject({ status: 2, out: '', err: expect.stringMatching(message) })
  expect(readFileSync(checkpoint, 'utf8')).toBe(stored)
})

test('a checkpoint that cannot be saved is found out before any output', () => {
  const result = fgetwln(['cat', '--checkpoint', `${newPath()}/position`, newFile('a\n')])
  expect(result).toMatchObject({ status: 2, out: '', err: expect.stringContaining('cannot write to') })
})
