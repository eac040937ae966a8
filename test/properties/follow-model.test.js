// Random histories of a log: writes, rotations, a consumer that stalls, and restarts. The model is the list of lines written.
import { readdirSync, rmSync, symlinkSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { getEncoding, logFiles } from '../../src/index.js'
import { follower, Log } from '../follow/log.js'
import { canListDescriptors, canMakeLinks, useFolder } from '../support/files.js'
import { seeded } from '../support/seeded.js'

const { newPath } = useFolder()

const jis = (text) => getEncoding('iso-2022-jp').encode(text, 0, true).bytes
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16()
const TEXTS = [
  { options: {}, encode: (text) => Buffer.from(text) },
  { options: { encoding: 'auto', tidy: true }, encode: (text) => Buffer.from(text.replace('\n', '\r\n')) },
  { options: { encoding: 'iso-2022-jp' }, encode: jis },
  { options: {}, encode: utf16be, bom: true },
  { options: { encoding: 'utf-16le' }, encode: (text) => Buffer.from(text, 'utf16le') },
]

const COPY = { how: 'copytruncate' }
const MODES = {
  create: [{}],
  compress: [{ packing: 'now' }],
  delaycompress: [{ packing: 'delayed' }],
  'compress, with new times': [{ packing: 'delayed', keepTime: false }],
  dateext: [{ names: 'dated' }],
  'a date inside the name, compressed': [{ names: 'datedInside', packing: 'now' }],
  copytruncate: [COPY],
  'copytruncate, compress': [{ ...COPY, packing: 'now' }],
  'copytruncate, no O_APPEND': [COPY],
  rsync: ['replace'],
  'all numbered kinds in turn': [{}, COPY, { packing: 'now' }, { ...COPY, packing: 'now' }],
}

const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ write: fc.constantFrom(1, 1, 2, 5, 400), half: fc.option(fc.nat(20)) }) },
  { weight: 3, arbitrary: fc.record({ rotate: fc.nat(3) }) },
  { weight: 3, arbitrary: fc.record({ take: fc.constantFrom(1, 2, 7, Infinity) }) },
  {
    weight: 2,
    arbitrary: fc.record({ restart: fc.record({ sync: fc.boolean(), follow: fc.constantFrom(true, 'once') }) }),
  },
)
const history = fc.record({
  text: fc.nat(TEXTS.length - 1),
  header: fc.boolean(),
  source: fc.constantFrom('path', canMakeLinks ? 'link' : 'path', 'pattern'),
  steps: fc.array(step, { minLength: 5, maxLength: 30, size: 'max' }),
})

/** Writes numbered lines, and keeps back the end of the last one if asked to. */
class Writer {
  lines = []
  count = 0

  constructor(log, text, header) {
    Object.assign(this, { log, text, header })
  }

  start(isNewFile) {
    if (isNewFile && this.text.bom) this.log.write(this.text.encode('\ufeff'))
    this.isBlank = true
    if (this.header) this.put('time,event')
  }

  write(count, half) {
    this.finish()
    this.put(...Array.from({ length: count }, () => `${++this.count} 上 ${'あ'.repeat(this.count % 40)}`))
    this.isBlank = false
    if (half === null) return
    const line = `${++this.count} 不`
    const bytes = this.text.encode(`${line}\n`)
    const cut = half % bytes.length
    this.log.write(bytes.subarray(0, cut))
    this.rest = { line, bytes: bytes.subarray(cut) }
  }

  put(...lines) {
    this.log.write(Buffer.concat(lines.map((line) => this.text.encode(`${line}\n`))))
    this.lines.push(...lines)
  }

  finish() {
    if (this.rest === undefined) return
    this.log.write(this.rest.bytes)
    this.lines.push(this.rest.line)
    this.rest = undefined
  }
}

async function play(mode, { text, header, source, steps }) {
  const log = new Log(newPath(), { append: !mode.includes('O_APPEND') })
  const path = { path: log.path, link: newPath(), pattern: logFiles(`${log.folder}/app*`) }[source]
  if (source === 'link') symlinkSync(log.path, path)
  const { options } = TEXTS[text]
  const writer = new Writer(log, TEXTS[text], header)
  const rotate = (index) => {
    const kind = MODES[mode][index % MODES[mode].length]
    if (kind === 'replace') return log.replace()
    // A copy of nothing but a header cannot be told from a backup, so its header would come once and not twice.
    if (writer.isBlank && header && MODES[mode].some(({ how }) => how)) writer.write(1, null)
    // Files of nothing but a header or a BOM differ only in their times. Without those, lines may come twice.
    if (writer.isBlank && kind.keepTime === false && (header || TEXTS[text].bom)) writer.write(1, null)
    writer.finish()
    log.rotate(kind)
    writer.start(kind.how === undefined || mode.startsWith('all'))
  }
  // The log has a past, which only a pattern reads.
  writer.start(true)
  writer.write(2, null)
  const past = mode === 'rsync' || source === 'pattern' ? 0 : writer.lines.length
  rotate(0)
  if (TEXTS[text].bom && mode.startsWith('copytruncate')) {
    log.rotate({ packing: MODES[mode][0].packing })
    if (past > 0) writer.lines.length = past
    writer.start(true)
  }
  writer.write(2, null)

  const delivered = []
  const gaps = []
  // A follower that misses a line would wait for it for ever.
  const signal = AbortSignal.timeout(60_000)
  let life = follower(path, { ...options, follow: true, signal })
  let isOnce = false
  const restart = async (how) => {
    const from = await life.stop()
    gaps.push(...life.gaps)
    life = follower(path, { ...options, ...how, from, signal, follow: how.sync ? 'once' : how.follow })
    isOnce = how.sync || how.follow === 'once'
  }
  const take = async (count) => {
    const due = writer.lines.length - past - delivered.length
    const asked = isOnce ? count : Math.min(count, due)
    const lines = await life.take(asked)
    delivered.push(...lines)
    if (lines.length < asked) await restart({ follow: 'once' })
  }
  try {
    await take(2)
    for (const step of steps) {
      if ('write' in step) writer.write(step.write, step.half)
      else if ('rotate' in step) rotate(step.rotate)
      else if ('take' in step) await take(step.take)
      else await restart(step.restart)
    }
    writer.finish()
    await restart({ follow: 'once' })
    await take(Infinity)
  } finally {
    await life.stop()
    log.close()
  }
  expect({ gaps, delivered }).toEqual({ gaps: [], delivered: writer.lines.slice(past) })
  rmSync(log.folder, { recursive: true })
}

const countDescriptors = () => (canListDescriptors ? readdirSync('/proc/self/fd').length : 0)

test.each(Object.keys(MODES))('%s: every line comes once, whole and in order, with no warning', async (mode) => {
  const open = countDescriptors()
  await fc.assert(
    fc.asyncProperty(history, (drawn) => play(mode, drawn)),
    seeded(3),
  )
  expect(countDescriptors()).toBe(open)
})
