import { accessSync, constants, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { Checkpoint } from '../errors/checkpoint.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import { invalidCheckpoint, parseCheckpoint } from '../wide/checkpoint.js'
import { describeFailure } from './failure.js'
import { checkFileName } from './file-name.js'
import { OutputError } from './output.js'

/** The file of `--checkpoint`. */
export class CheckpointFile {
  private readonly path: string

  constructor(path: string) {
    checkFileName(path)
    this.path = path
  }

  /** The saved position, or `undefined` if there is none yet. Fails now if a later save could not work. */
  load(): Checkpoint | undefined {
    const { path } = this
    try {
      accessSync(dirname(path), constants.W_OK)
    } catch (error) {
      throw new OutputError(path, error)
    }
    let text = ''
    try {
      text = readFileSync(path, 'utf8')
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw codedError(codeOf(error) ?? 'EIO', describeFailure(error, path))
    }
    if (text === '') return undefined
    try {
      return parseCheckpoint(JSON.parse(text))
    } catch (error) {
      if (error instanceof SyntaxError) throw invalidCheckpoint('it is malformed: the file is not JSON', path)
      throw codedError('ERR_INVALID_CHECKPOINT', `${path}: ${(error as Error).message}`)
    }
  }

  /** However the process dies, the file holds the old position or the new one. */
  async save(checkpoint: Checkpoint): Promise<void> {
    const { path } = this
    // The name is fixed, so that killed processes leave one stray file at most.
    const temporary = join(dirname(path), `.${basename(path)}.fgetwln`)
    try {
      writeFileSync(temporary, `${JSON.stringify(checkpoint)}\n`)
      renameSync(temporary, path)
    } catch (error) {
      throw new OutputError(path, error)
    }
  }
}
