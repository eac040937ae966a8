import {
  accessSync,
  appendFileSync,
  constants,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { Checkpoint } from '../errors/checkpoint.js'
import { invalidCheckpoint, parseCheckpoint } from '../errors/checkpoint.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import { isDirectoryError } from '../files/descriptor.js'
import { followLinks, isWrittenInPlace, syncDirectory } from '../files/destination.js'
import { describeFailure } from './failure.js'
import { checkFileName } from './file-name.js'
import { OutputError, standardOutput } from './output.js'

/** The file of `--checkpoint`. */
export class CheckpointFile {
  private readonly path: string
  /** The file to replace, past any links. `undefined` for a device, which is only written to. */
  private readonly target: string | undefined
  private readonly mode: number | undefined
  private saved = ''

  /** Fails now if a later save could not work. */
  constructor(path: string) {
    checkFileName(path)
    this.path = path
    const stats = this.writing(() => statSync(path, { throwIfNoEntry: false }))
    if (stats?.isDirectory()) throw isDirectoryError(path)
    this.mode = stats?.mode
    const target = isWrittenInPlace(path, stats) ? undefined : this.writing(() => followLinks(path))
    this.target = target
    this.writing(() => accessSync(target === undefined ? path : dirname(target), constants.W_OK))
  }

  /** The saved position, or `undefined` if there is none yet. */
  load(): Checkpoint | undefined {
    const { path, target } = this
    try {
      if (target !== undefined) this.saved = readFileSync(target, 'utf8')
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
    const { path, target } = this
    const text = `${JSON.stringify(checkpoint)}\n`
    if (text === this.saved) return
    standardOutput.sync()
    this.writing(() => (target === undefined ? appendFileSync(path, text) : this.replace(target, text)))
    this.saved = text
  }

  private replace(target: string, text: string): void {
    // The name is fixed, so that killed processes leave one stray file at most. A link there is not written through.
    const temporary = join(dirname(target), `.${basename(target)}.fgetwln`)
    rmSync(temporary, { force: true })
    writeFileSync(temporary, text, { flag: 'wx', mode: this.mode, flush: true })
    renameSync(temporary, target)
    syncDirectory(target)
  }

  private writing<T>(call: () => T): T {
    try {
      return call()
    } catch (error) {
      throw new OutputError(this.path, error)
    }
  }
}
