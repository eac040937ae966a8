// A log with its writer and its rotator, and readers that take lines only when they are told to.
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { onTestFinished } from 'vitest'
import { readLines, readLinesSync } from '../../src/files/read-lines.js'
import { useFolder } from '../support/files.js'
import { isWindows, isWine } from '../support/processes.js'

/** As `gzip` does, but `keepTime: false` is for the compressors that leave the present time on the archive. */
export function gzip(path, { keepTime = true } = {}) {
  const { mtimeMs } = statSync(path)
  writeFileSync(`${path}.gz`, gzipSync(readFileSync(path)))
  if (keepTime) utimesSync(`${path}.gz`, mtimeMs / 1000, mtimeMs / 1000)
  remove(path)
}

let removed = 0

/**
 * Deletes a file of a log's folder. NTFS frees the name at once, also if the file is open, and gives its id to no other
 * file. Wine does neither, so there the file goes to the folder above.
 */
export function remove(path) {
  if (isWine) renameSync(path, join(path, '../..', `removed-${removed++}`))
  else rmSync(path)
}

/** The name of the file of each rotation, for the rotators that never rename it again. */
const STAMPS = {
  dated: (count) => `app.log-${20260100 + count}`,
  datedInside: (count) => `app-2026-01-31.${count}.log`,
}

export class Log {
  rotations = 0

  /** `append: false` is a writer without O_APPEND, which keeps its offset through a truncation. */
  constructor(folder, { append = true } = {}) {
    mkdirSync(folder, { recursive: true })
    Object.assign(this, { folder, append, path: join(folder, 'app.log') })
    this.fd = openSync(this.path, append ? 'a' : 'w')
  }

  write(bytes) {
    writeSync(this.fd, Buffer.from(bytes))
  }

  /** Writes each string or array of bytes, and rotates at each object of options. */
  play(...steps) {
    for (const step of steps) {
      if (step.length === undefined) this.rotate(step)
      else this.write(step)
    }
  }

  get inode() {
    return String(statSync(this.path, { bigint: true }).ino)
  }

  close() {
    closeSync(this.fd)
  }

  /** `how` is 'create' or 'copytruncate'. `packing` is 'now' or 'delayed'. `keep` is the count of numbered files. */
  rotate({ how = 'create', names, packing, keepTime, keep = Infinity } = {}) {
    if (packing === 'delayed' && existsSync(this.newest ?? '')) gzip(this.newest, { keepTime })
    this.rotations++
    if (names === undefined) this.shiftNumbers(keep)
    this.newest = join(this.folder, STAMPS[names]?.(this.rotations) ?? 'app.log.1')
    if (how === 'copytruncate') {
      copyFileSync(this.path, this.newest)
      truncateSync(this.path)
    } else {
      renameSync(this.path, this.newest)
      this.reopen()
    }
    if (packing === 'now') gzip(this.newest, { keepTime })
  }

  /** Puts a copy in the file's place, as `rsync` does. The writer goes on in the copy. */
  replace() {
    copyFileSync(this.path, join(this.folder, '.app.log.Xa1b2c'))
    // Windows cannot rename over a file that is open, but it can move that file away.
    if (isWindows) remove(this.path)
    renameSync(join(this.folder, '.app.log.Xa1b2c'), this.path)
    this.reopen('a')
  }

  reopen(flags = this.append ? 'a' : 'w') {
    this.close()
    this.fd = openSync(this.path, flags)
  }

  shiftNumbers(keep) {
    const numbered = readdirSync(this.folder).flatMap((name) => {
      const [, number, packing] = /^app\.log\.(\d+)(\.gz|)$/.exec(name) ?? []
      return number ? { name, number: Number(number), packing } : []
    })
    for (const { name, number, packing } of numbered.sort((a, b) => b.number - a.number)) {
      if (number >= keep) remove(join(this.folder, name))
      else renameSync(join(this.folder, name), `${this.path}.${number + 1}${packing}`)
    }
  }
}

/** `newLog` makes a log in a folder of its own, and plays the steps. The first may be the options of `Log`. */
export function useLogs() {
  const { newPath } = useFolder()
  const newLog = (...steps) => {
    const log = new Log(newPath(), steps[0]?.append === undefined ? {} : steps.shift())
    onTestFinished(() => log.close())
    log.play(...steps)
    return log
  }
  return { newLog, newPath }
}

/** A follower that waits for no late writer, and gathers the messages of its warnings. */
export function follower(source, { sync = false, ...options } = {}) {
  const gaps = []
  const onWarning = (warning) => gaps.push(warning.code === 'WARN_GAP' ? warning.message : warning)
  const reader = (sync ? readLinesSync : readLines)(source, { follow: 'once', rotateWait: 0, onWarning, ...options })
  onTestFinished(() => reader.close())
  const take = async (count = Infinity) => {
    const lines = []
    while (lines.length < count) {
      const { value, done } = await reader.next()
      if (done) break
      lines.push(value)
    }
    return lines
  }
  const stop = async () => {
    await reader.close()
    return JSON.parse(JSON.stringify(reader.checkpoint()))
  }
  return { reader, gaps, take, stop }
}

/** One run of a scheduled job. */
export async function runOnce(source, options) {
  const { gaps, take, stop } = follower(source, options)
  return { lines: await take(), gaps, from: await stop() }
}
