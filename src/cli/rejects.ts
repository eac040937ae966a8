import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { Option } from 'commander'
import type { Codec } from '../../encodings/codec.js'
import { invalidArgument } from '../errors/checks.js'
import { findTarget, IN_PLACE } from '../files/destination.js'
import { isSameInode, mayBeSamePath, systemPath } from '../files/system.js'
import type { LineSettings } from '../lines/options.js'
import { encode } from '../texts/encode.js'
import { terminatorsOf } from '../wide/options.js'
import { USAGE_OR_IO } from './failure.js'
import { checkFileName } from './file-name.js'
import { type File, inputsOf, look } from './input-file.js'
import { counted, say } from './messages.js'
import { Output, OutputError } from './output.js'
import { STANDARD_INPUT } from './terminal.js'

/** More than any likely line end takes. */
const TAIL_BYTES = 64

/** The inputs that the arguments name, with standard input as its descriptor. */
export function filesOf(paths: readonly string[]): File[] {
  return inputsOf(paths).map((path) => (path === '-' ? STANDARD_INPUT : path))
}

export function rejectsFlag(): Option {
  return new Option('--rejects <file>', 'leave out each line that has a bad sequence, and write its bytes to this file')
}

/** The file of `--rejects`. It is not touched before the first damaged line, or else the end of a run that went well. */
export class Rejects {
  private output: Output | undefined = undefined
  private isOwn = false
  private count = 0
  /** The last bytes of the file. */
  private tail: Buffer = Buffer.alloc(0)
  private readonly path: string
  private readonly appends: boolean

  /** It `appends` where the lines of an earlier run will not be read again, so that this may be their only copy. */
  constructor(path: string, appends: boolean) {
    if (path === '-') throw invalidArgument('--rejects takes a file, and not -; for standard error, use /dev/stderr')
    checkFileName(path)
    this.path = path
    this.appends = appends
  }

  /** The settings under which a reader drops its damaged lines, and hands them to this. */
  settingsFor(settings: LineSettings): LineSettings {
    const { onInvalid, reverse } = settings
    if (onInvalid !== 'throw' && onInvalid !== 'skip-line') {
      throw invalidArgument(`--rejects leaves damaged lines out, so it cannot be used with --on-invalid ${onInvalid}`)
    }
    const lineEnds = new Map<Codec, Uint8Array[]>()
    const take = (bytes: Uint8Array, codec: Codec): void => {
      if (!lineEnds.has(codec)) lineEnds.set(codec, lineEndsOf(settings, codec))
      this.take(bytes, lineEnds.get(codec) as Uint8Array[])
    }
    if (!reverse) return { ...settings, onInvalid: 'skip-line', onDrop: take }
    // Going backwards, a page is first read without its damaged lines. For a function, each is then read in its turn.
    let isDue = false
    return {
      ...settings,
      onInvalid() {
        isDue = true
        return null
      },
      onDrop(bytes, codec) {
        if (isDue) take(bytes, codec)
        isDue = false
      },
    }
  }

  is(file: File): boolean {
    return isSameFile(this.path, file)
  }

  /** `role` says what these are to the command. */
  refuse(role: string, files: readonly File[]): void {
    if (files.some((file) => this.is(file))) {
      throw invalidArgument(`${this.path}: the file of --rejects is also ${role}; name another`)
    }
  }

  flush(): void {
    this.output?.flush()
  }

  /** Call it before the lines leave their file, or a checkpoint passes them. */
  sync(): void {
    this.flush()
    this.output?.sync()
  }

  close(quiet = false): void {
    // The lines of an earlier run must not pass for those of this one.
    if (process.exitCode !== USAGE_OR_IO) this.open()
    this.flush()
    if (this.isOwn && this.output) closeSync(this.output.fd)
    if (this.count > 0 && !quiet) say(`wrote ${counted(this.count, 'damaged line')} to ${this.path}`)
  }

  private take(bytes: Uint8Array, lineEnds: readonly Uint8Array[]): void {
    const output = this.open()
    const { tail } = this
    // The last line of an input may have no end, and must not run into this one.
    const isEnded = tail.length === 0 || lineEnds.some((end) => tail.subarray(-end.length).equals(end))
    if (!isEnded && lineEnds.length > 0) output.write(lineEnds[0])
    output.write(bytes)
    this.tail = Buffer.from(bytes.subarray(-TAIL_BYTES))
    this.count++
  }

  private open(): Output {
    const { path } = this
    if (this.output) return this.output
    try {
      const { isInPlace, fd } = findTarget(path)
      this.isOwn = fd === undefined
      if (this.appends && !isInPlace) this.tail = readTail(path)
      this.output = new Output(fd ?? openSync(systemPath(path), isInPlace ? IN_PLACE : this.appends ? 'a' : 'w'), path)
      return this.output
    } catch (error) {
      throw new OutputError(path, error)
    }
  }
}

/** The bytes of each terminator, with the usual one first. */
function lineEndsOf(settings: LineSettings, codec: Codec): Uint8Array[] {
  const terminators = terminatorsOf(settings, codec)
  const usual = terminators.includes('\n') ? ['\n'] : []
  return [...usual, ...terminators].map((text) => {
    // A shifting encoding may put a header before it.
    const bytes = encode(text, { encoding: codec, writeBom: false, onInvalid: 'replace' })
    return codec.stateless ? bytes : bytes.subarray(-text.length)
  })
}

function readTail(path: string): Buffer {
  const tail = Buffer.alloc(TAIL_BYTES)
  let fd: number | undefined
  try {
    fd = openSync(systemPath(path), 'r')
    return tail.subarray(0, readSync(fd, tail, 0, TAIL_BYTES, Math.max(0, fstatSync(fd).size - TAIL_BYTES)))
  } catch {
    // It may be new, or only for writing.
    return tail.subarray(0, 0)
  } finally {
    if (fd !== undefined) closeSync(fd)
  }
}

/** Also for two paths of a file that is yet to be made. Many may share a terminal, or the null device. */
export function isSameFile(one: File, other: File): boolean {
  const [first, second] = [look(one), look(other)]
  if (first?.isCharacterDevice()) return false
  if (first && second && isSameInode(first, second)) return true
  if (typeof one === 'number' || typeof other === 'number') return false
  try {
    const targets = [findTarget(one), findTarget(other)]
    return !targets[0].isInPlace && mayBeSamePath(targets[0].path, targets[1].path)
  } catch {
    // Whoever opens it says what is wrong with it.
    return false
  }
}
