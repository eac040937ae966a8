import { fstatSync, type Stats, statSync } from 'node:fs'
import { codedError } from '../errors/coded-error.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { recogniseInNode } from '../files/input.js'
import { createFeed } from '../lines/create-feed.js'
import type { Feed, Take } from '../lines/feed.js'
import type { LineSettings } from '../lines/options.js'
import { AsyncRunner } from '../lines/task.js'
import { reportFailure } from './failure.js'
import { Lookout } from './lookout.js'
import { clearStatus, say } from './messages.js'
import { type Output, OutputError } from './output.js'
import { Progress } from './progress.js'

const STANDARD_INPUT = 0

interface InputUse {
  /** Leaves out notes and warnings. */
  readonly quiet?: boolean
  /** Shows progress, if standard error is a terminal. */
  readonly progress?: boolean
}

/** The inputs that the arguments name. */
export function inputsOf(paths: readonly string[]): readonly string[] {
  return paths.length === 0 ? ['-'] : paths
}

/** One input of a command: the library's feed, and what the command tells the user about it. */
export class InputFile {
  readonly name: string
  readonly feed: Feed
  /** `undefined` if the file cannot be looked at. The first read then says why. */
  readonly stats: Stats | undefined
  private readonly runner = new AsyncRunner()
  private readonly quiet: boolean
  private readonly progress: Progress | undefined
  private lookout: Lookout

  constructor(path: string, settings: LineSettings, { quiet = false, progress = false }: InputUse = {}) {
    this.name = path === '-' ? '<stdin>' : path
    this.quiet = quiet
    this.feed = createFeed(
      recogniseInNode(path === '-' ? STANDARD_INPUT : path, true),
      { ...settings, path: this.name },
      true,
    )
    this.lookout = this.newLookout()
    this.stats = look(path)
    if (progress && process.stderr.isTTY) {
      this.progress = new Progress(this.name, this.stats?.isFile() ? this.stats.size : undefined)
    }
  }

  /** Reads until `take` has something. Returns `undefined` at the end. */
  pull<T>(take: Take<T>): Promise<T | undefined> {
    const watched: Take<T> = (reader) => {
      if (reader !== this.lookout.reader) {
        this.note('the file was replaced or truncated; reading it from its start')
        this.lookout = this.newLookout()
      }
      this.lookout.beforeDecoding()
      try {
        return take(reader)
      } finally {
        this.lookout.afterDecoding()
        this.progress?.update(reader.window.end)
      }
    }
    return this.runner.run(this.feed.pull(watched))
  }

  close(): Promise<void> {
    clearStatus()
    return this.runner.run(this.feed.close())
  }

  note(message: string): void {
    if (!this.quiet) say(`${this.name}: ${message}`)
  }

  /** What to try about a bad sequence that the reader has just met. */
  advise(error: IllegalSequenceError): string {
    return this.lookout.advise(error)
  }

  /** Reports a failure to read this input. A failure to write is thrown on. */
  report(error: unknown): void {
    if (error instanceof OutputError) throw error
    reportFailure(error, this.name)
    if (error instanceof IllegalSequenceError && error.character === undefined) this.note(this.advise(error))
  }

  /** Reading a file while appending to it would never end. */
  refuseIfItIs(output: Output): void {
    const { stats } = this
    const written = fstatSync(output.fd)
    if (stats?.isFile() && stats.ino === written.ino && stats.dev === written.dev) {
      throw codedError('EINVAL', `${this.name}: the input is also the output; \`fgetwln convert -o\` works in place`)
    }
  }

  private newLookout(): Lookout {
    return new Lookout(this.feed.reader, (message) => this.note(message))
  }
}

function look(path: string): Stats | undefined {
  try {
    return path === '-' ? fstatSync(STANDARD_INPUT) : statSync(path)
  } catch {
    return undefined
  }
}
