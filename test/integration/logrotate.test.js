// The command follows a log that the real logrotate rotates, while it is stopped, killed and restarted.
import { execFile } from 'node:child_process'
import {
  chmodSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import { afterAll, expect, onTestFinished, test, vi } from 'vitest'
import { useFolder } from '../support/files.js'
import { CLI, PATIENCE, startNode, startScript } from '../support/processes.js'

const { folder: root, newPath, newFile } = useFolder()

const lineOf = (number) => `pay ${number} ${'あ'.repeat(number % 50)} amount=${number}000`
const numberOf = (line) => Number(line.split(' ')[1])

/** Writes lines without a break, each in two pieces. It obeys the files that logrotate's scripts leave for it. */
class Writer {
  count = 0

  constructor(folder, flags) {
    Object.assign(this, { folder, flags, path: join(folder, 'app.log') })
    this.fd = openSync(this.path, flags)
    this.timer = setInterval(() => this.tick(), 2)
  }

  tick() {
    if (this.rest) writeSync(this.fd, this.rest)
    this.rest = undefined
    this.obey('pause', () => (this.paused = true))
    this.obey('resume', () => (this.paused = false))
    this.obey('reopen', () => {
      closeSync(this.fd)
      this.fd = openSync(this.path, this.flags)
    })
    if (this.paused) return
    const bytes = Buffer.from(Array.from({ length: 10 }, () => `${lineOf(++this.count)}\n`).join(''))
    const cut = bytes.length - (this.count % 17)
    writeSync(this.fd, bytes.subarray(0, cut))
    this.rest = bytes.subarray(cut)
  }

  obey(order, act) {
    if (!existsSync(join(this.folder, order))) return
    act()
    rmSync(join(this.folder, order))
  }

  stop() {
    clearInterval(this.timer)
    this.paused = true
    this.tick()
    closeSync(this.fd)
  }
}

function rotator(folder, directives) {
  const tell = (order) => `touch ${folder}/${order}; while [ -e ${folder}/${order} ]; do sleep 0.01; done`
  // What is written between logrotate's copy and its truncation is in no file, so the writer keeps out of that moment.
  const scripts = directives.includes('copytruncate')
    ? ['prerotate', tell('pause'), 'endscript', 'postrotate', tell('resume'), 'endscript']
    : ['postrotate', tell('reopen'), 'endscript']
  let count = 10
  return async () => {
    const lines = [...directives, 'rotate 20', `dateformat -%Y%m%d-${count++}`, ...scripts]
    writeFileSync(join(folder, 'config'), `${folder}/app.log {\n${lines.join('\n')}\n}\n`, { mode: 0o600 })
    await promisify(execFile)('logrotate', ['--force', '--state', join(folder, 'state'), join(folder, 'config')])
  }
}

const figures = {}
afterAll(() => console.table(figures))

test.each([
  'create',
  'nocreate',
  'create, compress',
  'create, compress, delaycompress',
  'create, dateext',
  'create, dateext, compress, extension .log',
  'create, extension .log',
  'create, olddir old',
  'renamecopy',
  'copy',
  'copytruncate',
  'copytruncate, compress',
  'copytruncate, compress, delaycompress, dateext',
  'copytruncate, no O_APPEND',
])('%s: no line is lost or garbled, and nothing is warned of', async (mode) => {
  const folder = newPath()
  mkdirSync(join(folder, 'old'), { recursive: true })
  const rotate = rotator(folder, mode.replace(', no O_APPEND', '').split(', '))
  const writer = new Writer(folder, mode.includes('O_APPEND') ? 'w' : 'a')
  const checkpoint = join(folder, 'position')
  const lives = []
  const start = (flag) => {
    const life = startNode([CLI, 'cat', flag, '--rotate-wait', '100', '--checkpoint', checkpoint, writer.path])
    onTestFinished(() => void life.child.kill('SIGKILL'))
    lives.push(life)
    return life
  }
  const caughtUp = (life, count = writer.count) =>
    vi.waitFor(() => expect(life.out.includes(`${lineOf(count)}\n`), life.err).toBe(true), PATIENCE)
  const rotateTimes = async (count) => {
    for (let i = 0; i < count; i++) await setTimeout(15).then(rotate)
    await setTimeout(15)
  }
  const kill = (life) => life.child.kill('SIGKILL') && life.ended

  try {
    let life = start('--follow')
    await vi.waitFor(() => expect(existsSync(checkpoint)).toBe(true), PATIENCE)
    await rotateTimes(2)
    life.child.kill('SIGSTOP')
    await rotateTimes(3)
    life.child.kill('SIGCONT')
    await caughtUp(life)
    // Another folder is out of reach of a reader that starts afresh, so its position must be in the live file by then.
    const isInReach = !mode.includes('olddir')
    const inode = `"inode":"${statSync(writer.path, { bigint: true }).ino}"`
    if (!isInReach) await vi.waitFor(() => expect(readFileSync(checkpoint, 'utf8')).toContain(inode), PATIENCE)
    await kill(life)
    if (isInReach) {
      await rotateTimes(3)
      life = start('--follow')
      await vi.waitFor(() => expect(life.out).not.toBe(''), PATIENCE)
      await Promise.all([rotateTimes(2), setTimeout(30).then(() => kill(life))])
    }
  } finally {
    writer.stop()
  }
  expect(await start('--once').ended).toBe(0)

  const lines = lives.flatMap(({ out }) => (out === '' ? [] : out.replace(/\n$/, '').split('\n')))
  const whole = lines.filter((line) => line === lineOf(numberOf(line)))
  const numbers = [...new Set(whole.map(numberOf))]
  const warnings = lives.flatMap(({ err }) => err.split('\n')).filter((line) => line && !line.includes('replaced'))
  const [lost, repeated, garbled] = [
    writer.count - numbers.length,
    whole.length - numbers.length,
    lines.length - whole.length,
  ]
  figures[mode] = { written: writer.count, lost, repeated, garbled, warnings: warnings.length }
  expect({ lost, garbled, warnings }).toEqual({ lost: 0, garbled: 0, warnings: [] })
  expect(numbers).toEqual(numbers.toSorted((a, b) => a - b))
  // Only a restart repeats lines, so the numbers rise within each life.
  for (const { out } of lives) {
    const own = out.split('\n').slice(0, -1).map(numberOf)
    expect(own.filter((number, index) => index > 0 && number !== own[index - 1] + 1)).toEqual([])
  }
})

/** Root may read any file, so the script gives that up once it has loaded the follower. */
const UNPRIVILEGED = `import { readLines } from 'fgetwln'
  const reader = readLines(process.argv[1], { follow: true, rotateWait: 0, onWarning: (w) => console.log(w.code, w.message) })
  for await (const line of reader) {
    if (process.getuid() === 0) process.setuid(65534)
    console.log(line)
  }`

test('a new file without read permission is warned of once, and read when it has that', async () => {
  chmodSync(root, 0o755)
  const path = newFile('a\n')
  const run = startScript(UNPRIVILEGED, [path])
  onTestFinished(() => void run.child.kill())
  await vi.waitFor(() => expect(run.out).toBe('a\n'), PATIENCE)
  renameSync(path, `${path}.1`)
  writeFileSync(path, 'b\n', { mode: 0o200 })
  await vi.waitFor(() => expect(run.out).toContain('WARN_GAP'), PATIENCE)
  await setTimeout(300)
  chmodSync(path, 0o644)
  await vi.waitFor(() => expect(run.out).toMatch(/^a\nWARN_GAP .*EACCES.*\nb\n$/), PATIENCE)
})

test('an idle follower holds one descriptor beside 300 rotated files', async () => {
  const folder = newPath()
  mkdirSync(folder)
  for (let number = 300; number > 0; number--) writeFileSync(join(folder, `app.log.${number}`), `${number}\n`)
  writeFileSync(join(folder, 'app.log'), 'a\n')
  const run = startNode([CLI, 'cat', '--follow', join(folder, 'app.log')])
  onTestFinished(() => void run.child.kill())
  await vi.waitFor(() => expect(run.out).toBe('a\n'), PATIENCE)
  const proc = `/proc/${run.child.pid}`
  const opened = () => readdirSync(`${proc}/fd`).map((fd) => readlinkSync(`${proc}/fd/${fd}`))
  await vi.waitFor(() => expect(opened().filter((target) => target.startsWith(folder))).toHaveLength(1), PATIENCE)
})
