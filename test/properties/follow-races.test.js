// A rotator and a writer take their steps, one system call each, between any two system calls of the follower.
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createNodeDriver } from '../../src/files/input.js'
import { logFiles } from '../../src/files/log-files.js'
import { resolveLineOptions } from '../../src/lines/options.js'
import { runSync } from '../../src/sources/task.js'
import { nextLine } from '../../src/wide/lines.js'
import { remove } from '../follow/log.js'
import { canMakeLinks, useFolder } from '../support/files.js'
import { seeded } from '../support/seeded.js'

const { newPath } = useFolder()
const ROTATIONS = 4

function* writeInSteps(path, bytes) {
  yield writeFileSync(path, '')
  yield appendFileSync(path, bytes.subarray(0, bytes.length >> 1))
  yield appendFileSync(path, bytes.subarray(bytes.length >> 1))
}

function* compress(path) {
  yield* writeInSteps(`${path}.gz`, gzipSync(readFileSync(path)))
  yield remove(path)
}

/** Does what logrotate and a writer do, and adds each line to `written`. */
function* world(path, { copies, packing, header }, written) {
  let fd = openSync(path, 'a')
  let count = 0
  const write = (line) => written.push(line) && writeSync(fd, `${line}\n`)
  for (let rotation = 0; ; rotation++) {
    if (header) yield write('time,event')
    for (let i = 0; i < 2; i++) yield write(`line ${++count}`)
    if (rotation === ROTATIONS) return closeSync(fd)
    if (packing === 'delayed' && rotation > 0) yield* compress(`${path}.1`)
    for (let number = rotation; number > 0; number--) {
      const extension = existsSync(`${path}.${number}`) ? '' : '.gz'
      yield renameSync(`${path}.${number}${extension}`, `${path}.${number + 1}${extension}`)
    }
    if (copies) {
      yield* writeInSteps(`${path}.1`, readFileSync(path))
      yield truncateSync(path)
    } else {
      yield renameSync(path, `${path}.1`)
      yield writeFileSync(path, '')
      closeSync(fd)
      fd = openSync(path, 'a')
    }
    if (packing === 'now') yield* compress(`${path}.1`)
  }
}

const NAMES = {
  winston: (count) => `app${count || ''}.log`,
  pino: (count) => `app.${count + 8}.log`,
  daily: (count) => `app-2026-01-0${1 + Math.floor(count / 3)}.log${count % 3 ? `.${count % 3}` : ''}`,
}

/** Does what a logger does that starts a new name each time, and moves a link to that. */
function* countingWorld(path, { names, packing }, written) {
  const at = (name) => join(dirname(path), name)
  let count = 0
  for (let rotation = 0; rotation <= ROTATIONS; rotation++) {
    const name = NAMES[names](rotation)
    const write = () => written.push(`line ${++count}`) && appendFileSync(at(name), `line ${count}\n`)
    if (rotation > 0) {
      yield writeFileSync(at(name), '')
      yield write()
      yield rmSync(at('current.log'), { force: true })
    }
    if (canMakeLinks) symlinkSync(name, at('current.log'))
    yield write()
    if (packing && rotation > 0) yield* compress(at(NAMES[names](rotation - 1)))
    yield write()
  }
}

function play(mode, moves, lives) {
  const folder = newPath()
  mkdirSync(folder)
  const path = join(folder, 'app.log')
  // An earlier file shows that the first line is a header.
  const earlier = mode.header && !mode.names ? ['time,event', 'old'] : []
  writeFileSync(`${path}-20260101`, earlier.map((line) => `${line}\n`).join(''))
  utimesSync(`${path}-20260101`, 1e9, 1e9)
  const written = mode.pattern ? earlier : []
  const source = mode.pattern ? logFiles(`${folder}/app*`) : mode.names ? join(folder, 'current.log') : path
  const steps = (mode.names ? countingWorld : world)(path, mode, written)
  let over = false
  const move = (count) => {
    for (let i = 0; i < count && !over; i++) over = steps.next().done
  }
  let [turn, wait] = [0, Infinity]
  const interleaved = function* (task) {
    for (let step = task.next(); ; ) {
      if (step.done) return step.value
      if (wait-- <= 0) {
        const [calls, count] = moves[turn++ % moves.length]
        wait = calls
        move(count)
      }
      // Only a wait can be abandoned. In place of one, the world moves on.
      if (step.value.abandon) move(1)
      step = step.value.abandon ? task.next() : yield* relay(task, step.value)
    }
  }

  move(1)
  const [delivered, gaps] = [[], []]
  let from
  for (let life = 0, isLast = false; !isLast; life++) {
    isLast = over
    const options = { follow: 'once', rotateWait: 0, from, onWarning: ({ message }) => gaps.push(message) }
    const driver = createNodeDriver(source, resolveLineOptions(options), false)
    for (let left = isLast ? Infinity : lives[life % lives.length]; left > 0; left--) {
      const line = runSync(interleaved(driver.pull(nextLine)))
      if (line === undefined) break
      delivered.push(line)
      // Nothing moves before the first line, or the reader would rightly start in a later file.
      if (wait === Infinity) wait = 0
    }
    runSync(driver.close())
    from = driver.checkpoint()
  }
  expect({ gaps, delivered }).toEqual({ gaps: [], delivered: written })
  rmSync(folder, { recursive: true })
}

function* relay(task, operation) {
  let value
  try {
    value = yield operation
  } catch (error) {
    return task.throw(error)
  }
  return task.next(value)
}

const moves = fc.array(fc.tuple(fc.nat(70), fc.integer({ min: 1, max: 9 })), { minLength: 5, maxLength: 15 })
const lives = fc.array(fc.constantFrom(1, 2, 3, Infinity), { minLength: 1, maxLength: 4 })

test.each([false, true].flatMap((copies) => [undefined, 'now', 'delayed'].map((packing) => ({ copies, packing }))))(
  'no moment of a rotation loses or repeats a line, with %j',
  (mode) => {
    const property = fc.property(fc.boolean(), fc.boolean(), moves, lives, (header, pattern, ...rest) =>
      play({ ...mode, header, pattern }, ...rest),
    )
    fc.assert(property, seeded(4))
  },
)

test.each(Object.keys(NAMES).flatMap((names) => [undefined, 'now'].map((packing) => ({ names, packing }))))(
  'no moment of a change to the next name loses or repeats a line, with %j',
  (mode) => {
    fc.assert(
      fc.property(canMakeLinks ? fc.boolean() : fc.constant(true), moves, lives, (pattern, ...rest) =>
        play({ ...mode, pattern }, ...rest),
      ),
      seeded(4),
    )
  },
)

test('a file that is renamed during each of two listings is not taken for lost', () => {
  const calls = [31, 12, 31, 2, 0, 0, 0, 0, 0]
  const steps = [1, 4, 6, 4, 9, 1, 1, 1, 1]
  const moves = calls.map((count, index) => [count, steps[index]])
  play({ copies: true, header: false }, moves, [3])
})

test('an archive that gets the inode number of a file that was left is read whole', () => {
  const steps = [2, 1, 1, 1, 6, 6]
  const moves = [66, 40, 0, 0, 1, 0].map((count, index) => [count, steps[index]])
  play({ names: 'winston', packing: 'now', pattern: true }, moves, [3])
})

test('a copy is not taken for the next file when the log is truncated just after it was listed', () => {
  const steps = [1, 4, 8, 2, 7, 1, 1]
  const moves = [19, 4, 0, 0, 1, 22, 0].map((count, index) => [count, steps[index]])
  play({ copies: true, pattern: true }, moves, [2, Infinity])
})

test('a copy that is finished just after it was listed is no gap', () => {
  const moves = [51, 27, 0, 0, 0, 0, 0].map((count, index) => [count, index < 2 ? 3 : 1])
  play({ copies: true, pattern: true }, moves, [2, 1])
})

test.runIf(canMakeLinks)('a link that moves while it is being listed skips no file', () => {
  const steps = [5, 1, 3, 1, 1, 7]
  const moves = [62, 3, 62, 3, 2, 51].map((count, index) => [count, steps[index]])
  play({ names: 'daily', packing: 'now' }, moves, [1])
})
