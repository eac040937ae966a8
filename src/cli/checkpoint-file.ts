import {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname } from 'node:path'
import { type Checkpoint, invalidCheckpoint, parseCheckpoint } from '../errors/checkpoint.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import { Warnings } from '../errors/warnings.js'
import { Access } from '../files/access.js'
import { isDirectoryError } from '../files/descriptor.js'
import { beside, findTarget, IN_PLACE, syncDirectory } from '../files/destination.js'
import { whenFree } from '../files/in-use.js'
import { isLocked, isWindowsDevice } from '../files/system.js'
import { runSync } from '../sources/task.js'
import { describeFailure } from './failure.js'
import { checkFileName } from './file-name.js'
import { Output, OutputError, standardOutput } from './output.js'
import { warnOfOutput } from './output-file.js'

/** The file of `--checkpoint`. */
export class CheckpointFile {
  private readonly path: string
  /** The file to replace, past any links. `undefined` for a device, which is only written to. */
  private readonly target: string | undefined
  private readonly access: Access | undefined
  /** Present if the path names an open descriptor, or a device of Windows. */
  private readonly output: Output | undefined
  private saved = ''

  /** Fails now if a later save could not work. */
  constructor(path: string) {
    checkFileName(path)
    this.path = path
    const { path: target, stats, isInPlace, fd } = this.writing(() => findTarget(path))
    if (stats?.isDirectory()) throw isDirectoryError(path)
    this.target = isInPlace ? undefined : target
    this.access = stats && new Access(target, stats, new Warnings(warnOfOutput, path))
    if (fd !== undefined) this.output = new Output(fd, path)
    else if (isWindowsDevice(target))
      this.output = new Output(
        this.writing(() => openSync(target, IN_PLACE)),
        path,
      )
    else this.writing(() => accessSync(isInPlace ? path : dirname(target), constants.W_OK))
  }

  /** The saved position, or `undefined` if there is none yet. */
  load(): Checkpoint | undefined {
    const { path, target } = this
    try {
      if (target !== undefined) this.saved = runSync(whenFree(path, () => readFileSync(target, 'utf8'), isLocked))
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw codedError(codeOf(error) ?? 'EIO', describeFailure(error, path))
    }
    if (this.saved === '') return undefined
    try {
      return parseCheckpoint(JSON.parse(this.saved))
    } catch (error) {
      if (error instanceof SyntaxError) throw invalidCheckpoint('it is malformed: the file is not JSON', path)
      throw codedError('ERR_INVALID_CHECKPOINT', `${path}: ${(error as Error).message}`)
    }
  }

  /** However the process or the machine dies, the file holds the old position or the new, and neither is past the output. */
  save(checkpoint: Checkpoint): void {
    const { path, target, output } = this
    const text = `${JSON.stringify(checkpoint)}\n`
    if (text === this.saved) return
    standardOutput.sync()
    if (output) {
      output.print(text)
      output.flush()
    } else this.writing(() => (target === undefined ? appendFileSync(path, text) : this.replace(target, text)))
    this.saved = text
  }

  private replace(target: string, text: string): void {
    // The name is fixed, so that killed processes leave one stray file at most. A link there is not written through.
    const temporary = beside(target, `.${basename(target)}.fgetwln`)
    const remove = (): void => runSync(whenFree(temporary, () => rmSync(temporary, { force: true })))
    remove()
    try {
      this.create(temporary, text)
      runSync(whenFree(this.path, () => renameSync(temporary, target)))
    } catch (error) {
      remove()
      throw error
    }
    syncDirectory(target)
  }

  private create(temporary: string, text: string): void {
    const fd = openSync(temporary, 'wx', this.access ? 0o600 : 0o666)
    try {
      writeFileSync(fd, text)
      this.access?.copyTo(fd)
      fsyncSync(fd)
    } finally {
      closeSync(fd)
    }
  }

  private writing<T>(call: () => T): T {
    try {
      return call()
    } catch (error) {
      throw new OutputError(this.path, error)
    }
  }
}
