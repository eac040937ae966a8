import { type BigIntStats, fstatSync, statSync } from 'node:fs'
import { deferred } from '../../encodings/platform/index.js'
import { findArchive } from '../bytes/archives.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import type { Warning } from '../errors/warnings.js'
import { createNodeDriver } from '../files/input.js'
import type { LogFiles } from '../files/log-files.js'
import { isSameInode, isWindowsDevice, systemPath } from '../files/system.js'
import type { Driver, Take } from '../lines/driver.js'
import type { LineSettings } from '../lines/options.js'
import { AsyncRunner, runSync } from '../sources/task.js'
import { BAD_DATA, isStrict, raiseStatus, reportFailure } from './failure.js'
import { checkFileName } from './file-name.js'
import { InputNotes } from './input-notes.js'
import { clearStatus, say, sayWarning } from './messages.js'
import { type Output, OutputError } from './output.js'
import { Progress } from './progress.js'
import { isTerminal, STANDARD_ERROR, STANDARD_INPUT } from './terminal.js'
import { inCommandWords, shellWord } from './wording.js'

const listing = deferred(() => import('../files/follow/list.js'))

/** No encoding or policy helps with these, and the search for the last lines meets them with a reader of its own. */
const BROKEN_FRAME = /: (broken (record|block) descriptor|the input ends at byte \d+, inside a block) /

/** A path, or a descriptor. */
export type File = string | number

interface InputUse {
  /** Leaves out notes and warnings. */
  readonly quiet?: boolean
  /** `false` leaves out notes alone. */
  readonly notes?: boolean
  /** Shows progress, if standard error is a terminal. */
  readonly progress?: boolean
}

/** The inputs that the arguments name. */
export function inputsOf(paths: readonly string[]): readonly string[] {
  return paths.length === 0 ? ['-'] : paths
}

/** One input of a command: the library's driver, and what the command tells the user about it. */
export class InputFile {
  /** The argument, or the first pattern of a log's files. */
  readonly path: string
  readonly name: string
  readonly driver: Driver
  readonly settings: LineSettings
  /** `undefined` if the file cannot be looked at. The first read then says why. */
  readonly stats: BigIntStats | undefined
  /** A warning has come, whether or not it was shown. */
  warned = false
  /** The files that it stands for at the start: one, or all that the patterns match. */
  private readonly files: readonly File[]
  readonly isLogFiles: boolean
  private readonly runner = new AsyncRunner()
  private readonly quiet: boolean
  private readonly showsNotes: boolean
  private readonly progress: Progress | undefined
  private notes: InputNotes

  constructor(
    source: string | LogFiles,
    settings: LineSettings,
    { quiet = false, notes = true, progress = false }: InputUse = {},
  ) {
    const path = typeof source === 'string' ? source : source.logFiles[0]
    const file = source === '-' ? STANDARD_INPUT : source
    this.path = path
    this.settings = settings
    this.name = source === '-' ? '<stdin>' : path
    this.isLogFiles = typeof file === 'object'
    this.quiet = quiet
    this.showsNotes = notes && !quiet
    this.files = typeof file === 'object' ? pathsOf(file) : [file]
    const onWarning = (warning: Warning): void => this.warn(warning)
    this.driver = createNodeDriver(
      file,
      { ...settings, onWarning, path: this.isLogFiles ? undefined : this.name },
      true,
    )
    try {
      checkFileName(path)
    } catch (error) {
      // The first read reports it, like any other failure of one input.
      this.driver.fail(error)
    }
    this.notes = this.newNotes()
    this.stats = look(this.files[0] ?? path)
    if (progress && isTerminal(STANDARD_ERROR)) {
      this.progress = new Progress(this.name, this.stats?.isFile() ? Number(this.stats.size) : undefined)
    }
  }

  /** Reads until `take` has something. Returns `undefined` at the end. */
  pull<T>(take: Take<T>): Promise<T | undefined> {
    const watched: Take<T> = (reader) => {
      if (reader !== this.notes.reader) {
        if (this.notes.reader.window.end > 0 && this.settings.follow && !this.isLogFiles)
          this.note('the file was replaced or truncated; going on with what follows')
        this.notes = this.newNotes()
      }
      this.notes.beforeDecoding()
      try {
        return take(reader)
      } catch (error) {
        // It must not hide behind bad data that the driver has already met.
        if (error instanceof OutputError) this.driver.failure = { error }
        throw error
      } finally {
        this.notes.afterDecoding()
        this.progress?.update(reader.window.end)
      }
    }
    return this.runner.run(this.driver.pull(watched))
  }

  close(): Promise<void> {
    clearStatus()
    this.driver.live = false
    this.runner.cancel(undefined)
    return this.runner.run(this.driver.close())
  }

  note(message: string): void {
    if (this.showsNotes) say(`${this.name}: ${message}`)
  }

  /** Tells of something that may be wrong. Under `--strict` it fails the command, even if that is quiet. */
  warn(warning: Warning | string): void {
    this.warned = true
    if (isStrict()) raiseStatus(BAD_DATA)
    if (this.quiet) return
    if (typeof warning === 'string') sayWarning(`${this.name}: ${warning}`)
    else sayWarning(`${inCommandWords(warning.message, warning.path)} (${warning.code})`)
  }

  /** What to try about a bad sequence that the reader has just met. */
  advise(error: IllegalSequenceError): string {
    const { faultReader } = this.driver
    return (faultReader === this.notes.reader ? this.notes : new InputNotes(faultReader, () => {})).advise(error)
  }

  /** Reports a failure to read this input. A failure to write is thrown on. */
  report(error: unknown): void {
    if (error instanceof OutputError) throw error
    reportFailure(error, this.isLogFiles ? undefined : this.name)
    if (codeOf(error) === 'ENOENT' && !this.isLogFiles && this.path.includes('*')) {
      this.note(
        `a path is not a pattern; cat and tail read all the files of a log with --log-files ${shellWord(this.path)}`,
      )
    }
    const isUnread = error instanceof IllegalSequenceError && error.character === undefined
    if (isUnread && !BROKEN_FRAME.test(error.message)) this.note(this.advise(error))
  }

  /** Reading a file while appending to it would never end. */
  refuseIfItIs(output: Output): void {
    if (this.includes(output.fd)) {
      throw codedError('EINVAL', `${this.name}: the input is also the output; \`fgetwln convert -o\` works in place`)
    }
  }

  /** An archive that was read as text must not be replaced by that text. */
  refuseToReplaceArchive(path: string): void {
    const format = findArchive(this.driver.reader.window.head)
    if (format && this.includes(path)) {
      throw codedError('EFTYPE', `${this.name}: this is ${format} data, so it is not converted in place`)
    }
  }

  private includes(other: File): boolean {
    const written = look(other)
    const isSame = (read?: BigIntStats): boolean =>
      !!read?.isFile() && written !== undefined && isSameInode(read, written)
    return this.files.some((file) => isSame(look(file)))
  }

  private newNotes(): InputNotes {
    return new InputNotes(this.driver.reader, (message) => this.note(message))
  }
}

function pathsOf({ logFiles }: LogFiles): string[] {
  return runSync(new (listing().PatternLister)(logFiles, false).list()).files.map(({ path }) => path)
}

/** `undefined` if the file cannot be looked at. A double would round the inode numbers of overlayfs, and make two files one. */
export function look(file: File): BigIntStats | undefined {
  try {
    if (typeof file === 'number') return fstatSync(file, { bigint: true })
    return isWindowsDevice(systemPath(file)) ? undefined : statSync(file, { bigint: true })
  } catch {
    return undefined
  }
}
