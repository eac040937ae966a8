import { emitWarning } from '../../encodings/platform/index.js'
import type { Checkpoint } from './checkpoint.js'
import { mustBe } from './checks.js'
import { nameOf } from './coded-error.js'

/** What a warning is about. docs/warnings.md explains each. */
export type WarningCode =
  | 'WARN_GAP'
  | 'WARN_LOOKS_UTF8'
  | 'WARN_C1'
  | 'WARN_MIXED_WIDTH'
  | 'WARN_UNTIDY'
  | 'WARN_RECORDS'
  | 'WARN_COMPRESSED'
  | 'WARN_UNSURE'
  | 'WARN_LONG_LINE'
  | 'WARN_BEYOND_LABEL'
  | 'WARN_CHANGED'
  | 'WARN_STATUS'
  | 'WARN_OPTION'
  | 'WARN_ACCESS'

/** Says that bytes may be lost, or that valid bytes are probably not the text that their writer meant. */
export interface Warning extends Error {
  readonly code: WarningCode
  readonly path?: string
  /** From 1, as the reader counts. */
  readonly line?: number
  /** In bytes from the start of the source. */
  readonly offset?: number
}

/** Takes a warning. If it throws, the read or the write fails with that error. */
export type WarningHandler = (warning: Warning) => void

export function checkWarningHandler(handler: unknown = emitWarning): WarningHandler {
  if (typeof handler === 'function') return handler as WarningHandler
  throw mustBe('onWarning', 'a function', handler)
}

/** The warnings of one file. Each `WARN_GAP` is reported, and any other code once. */
export class Warnings {
  /** Lines are not being counted from the start of the file, so no message may give a line's number. */
  isRelative: boolean
  private readonly given = new Set<WarningCode>()
  private readonly handler: WarningHandler
  private readonly path: string | undefined

  /** `from` is where the count of lines starts. */
  constructor(handler: WarningHandler, path: string | undefined, from?: Checkpoint) {
    this.isRelative = from !== undefined && (from.relative ?? (from.line === 0 && from.offset > 0))
    this.handler = handler
    this.path = path
  }

  /** Whether the code is still worth looking for. */
  wants(code: WarningCode): boolean {
    return code === 'WARN_GAP' || !this.given.has(code)
  }

  /** `problem` says what was seen and what to try. If the handler throws, a retry meets the warning again. */
  report(code: WarningCode, problem: string, place: Pick<Warning, 'line' | 'offset'> = {}): void {
    if (!this.wants(code)) return
    const { handler, path } = this
    const { line, offset } = place
    let where = line === undefined ? '' : `:${line}`
    if (where && this.isRelative) where = problem.includes(`byte ${offset}`) ? '' : `: at byte ${offset}`
    const message = `${nameOf(path)}${where}: ${problem}`
    handler(Object.assign(new Error(message), { name: 'Warning', code }, path === undefined ? {} : { path }, place))
    this.given.add(code)
  }
}
