// The reader delivers each line, an editor lays out the new file as a splice of old bytes and new ones, and the splice
// is written beside the file. Nothing is written until a line has changed.
import { closeSync, openSync } from 'node:fs'
import type { Codec } from '../../../encodings/codec.js'
import { concat } from '../../../encodings/platform/index.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'
import { findArchive } from '../../bytes/archives.js'
import { findBom } from '../../detect/bom.js'
import { checkChoice, invalidArgument, mustBe } from '../../errors/checks.js'
import { codedError } from '../../errors/coded-error.js'
import type { InvalidHandler } from '../../errors/policy.js'
import { AsyncReader } from '../../lines/async-reader.js'
import type { Driver } from '../../lines/driver.js'
import { has } from '../../lines/input.js'
import { type AsyncLineOptions, type LineSettings, resolveLineOptions } from '../../lines/options.js'
import { AsyncRunner } from '../../sources/task.js'
import { passLines } from '../../wide/lines.js'
import { hasRecords, type ReaderOptions } from '../../wide/options.js'
import { bomOf, isUnicode } from '../../write/encoder.js'
import { FITS, type Fit } from '../../write/fit.js'
import { resolveWriteOptions, type WriteSettings } from '../../write/options.js'
import { createNodeDriver, isUrl } from '../input.js'
import { replaceFile } from '../replace-file.js'
import { expectUntouched } from '../untouched.js'
import { pathOf, refuseUrl } from '../url-as-path.js'
import { writeFully } from '../write-fully.js'
import type { Editor } from './editor.js'
import { LineEditor } from './line-editor.js'
import { RecordEditor } from './record-editor.js'
import { Splice } from './splice.js'

/** A new line, several, `null` to delete the line, or `undefined` to keep it. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function that returns nothing keeps its line
type Answer = string | readonly string[] | null | undefined | void

/** Says what is to become of a line. */
export type LineEdit = (line: string, lineNumber: number) => Answer | PromiseLike<Answer>

/** The options of `editLines`. */
export interface EditOptions extends Omit<ReaderOptions, 'onOverflow'>, Pick<AsyncLineOptions, 'keepEnds' | 'signal'> {
  /** What may be written for a character that the encoding lacks. The default is `'exact'`, which allows nothing. */
  fit?: Fit | undefined
}

/** These would leave lines out of the new file, or never end. */
const PARTIAL_READS = ['follow', 'from', 'to', 'last', 'reverse'] as const

/**
 * Edits a file line by line. A line that does not change keeps its very bytes, and a changed one its terminator. The
 * file is replaced only if all goes well, a line has changed, and nothing else has written to it meanwhile.
 *
 * ```ts
 * await editLines('orders.csv', (line) => line.replace('旧社名', '新社名'), { encoding: 'cp932' })
 * ```
 *
 * @returns How many of the file's lines were changed or deleted.
 */
export async function editLines(
  file: string | URL,
  edit: LineEdit,
  options: string | EditOptions = {},
): Promise<{ changed: number }> {
  const given = typeof options === 'string' ? { encoding: options } : options
  const path = isUrl(file) ? pathOf(file) : file
  if (typeof path !== 'string') throw mustBe('the file to edit', 'a path or a file URL', path)
  if (typeof edit !== 'function') throw mustBe('edit', 'a function', edit)
  const settings = resolveEditOptions(given)
  refuseUrl(path)
  const checkUntouched = await expectUntouched(path)
  const pass = new Pass(path, edit, settings, given)
  try {
    await pass.prepare()
    while (pass.changed === 0 && (await pass.advance()));
    if (pass.changed === 0) return { changed: 0 }
    const check = (): void => {
      given.signal?.throwIfAborted()
      checkUntouched()
    }
    await replaceFile(path, (fd) => pass.finish(fd, check), undefined, settings.onWarning, check)
    return { changed: pass.changed }
  } finally {
    await pass.close()
  }
}

function resolveEditOptions(options: EditOptions): LineSettings {
  const settings = resolveLineOptions(options)
  const partial = PARTIAL_READS.find((name) => {
    const value = (options as Record<string, unknown>)[name]
    return value !== undefined && value !== false && value !== Infinity
  })
  if (partial)
    throw invalidArgument(`editLines goes through a whole file, and does not take ${partial}; go by lineNumber`)
  if (settings.onOverflow !== 'throw') {
    throw invalidArgument('editLines needs each line whole, and does not take onOverflow; raise maxLineBytes')
  }
  checkChoice('fit', options.fit ?? 'exact', FITS)
  return { ...settings, decompress: false }
}

/** One pass over the file. */
class Pass {
  changed = 0
  private editor: Editor | undefined = undefined
  /** The encoding that `'auto'` will come to. */
  private detected: Codec | undefined = undefined
  /** The number of the last line that the error policy wanted dropped. It is kept, and `edit` does not see it. */
  private hidden = 0
  private fd: number | undefined
  private readonly splice: Splice
  private readonly driver: Driver
  private readonly lines: AsyncReader
  private readonly path: string
  private readonly edit: LineEdit
  private readonly settings: LineSettings
  private readonly options: EditOptions

  constructor(path: string, edit: LineEdit, settings: LineSettings, options: EditOptions) {
    this.path = path
    this.edit = edit
    this.settings = settings
    this.options = options
    const { onInvalid } = settings
    const policy = onInvalid === 'skip-line' ? () => null : onInvalid
    const keepingAll = typeof policy === 'function' ? this.hiding(policy) : policy
    this.driver = createNodeDriver(path, { ...settings, onInvalid: keepingAll, keepEnds: true, rawEnds: true }, true)
    this.fd = openSync(path, 'r')
    this.splice = new Splice(this.fd, path)
    this.lines = new AsyncReader(this.driver, options.signal)
  }

  async prepare(): Promise<void> {
    const { path, settings } = this
    const archive = findArchive(await this.splice.peek(0))
    if (archive)
      throw codedError('EFTYPE', `${path}: this is ${archive} data, which an edit would damage; unpack it first`)
    if (settings.encoding === 'auto') this.detected = await detect(path, settings, this.options.signal)
  }

  /** Edits lines until the output should be written, or more input has been read. Returns false at the end. */
  async advance(): Promise<boolean> {
    const { driver, splice, edit } = this
    let line = driver.poll() ?? (await this.lines.next()).value
    if (line === undefined) return false
    this.editor ??= this.createEditor()
    const { editor } = this
    const { reader } = driver
    for (; line !== undefined; line = splice.isFull ? undefined : driver.poll()) {
      const text = editor.open(line)
      const { lineNumber } = reader
      const result = lineNumber === this.hidden ? undefined : edit(text, lineNumber)
      const answer = typeof result === 'object' && has(result, 'then') ? await result : (result as Answer)
      if (answer === undefined || answer === text) editor.keep()
      else this.apply(editor, text, typeof answer === 'string' ? [answer] : checkAnswer(answer, lineNumber))
    }
    return true
  }

  /** Edits the rest, and writes the new file. `check` comes after each read, since a file that grows may have no end. */
  async finish(fd: number, check: () => void): Promise<true> {
    let isFirst = true
    const write = (bytes: Uint8Array): Promise<void> => {
      const all = isFirst ? this.guardStart(bytes) : bytes
      isFirst = false
      return writeFully(fd, all)
    }
    while (await this.advance()) {
      check()
      if (this.splice.isFull) await this.splice.drain(write)
    }
    this.editor?.end()
    await this.splice.drain(write)
    // Windows does not replace a file that is open.
    await this.close()
    return true
  }

  async close(): Promise<void> {
    if (this.fd !== undefined) closeSync(this.fd)
    this.fd = undefined
    await this.lines.close()
  }

  private apply(editor: Editor, line: string, texts: readonly string[]): void {
    const kept = texts.indexOf(line)
    if (kept === 0 && texts.length === 1) editor.keep()
    else {
      editor.replace(texts, kept)
      this.changed++
    }
  }

  private hiding(handler: InvalidHandler): InvalidHandler {
    return (error) => {
      const text = error.line === this.hidden ? null : handler(error)
      if (text === null) this.hidden = error.line
      return text === null ? '\ufffd' : text
    }
  }

  private createEditor(): Editor {
    const { splice, settings } = this
    const workpiece = { reader: this.driver.reader, splice, writing: this.writing(), keepEnds: settings.keepEnds }
    return hasRecords(settings) ? new RecordEditor(workpiece) : new LineEditor(workpiece)
  }

  private writing(): WriteSettings {
    const { encoding: named, onInvalid, onWarning } = this.settings
    const codec = this.detected ?? this.driver.reader.choice.codec
    const isNamed = typeof named === 'object' && named.codec.name === codec.name
    const encoding = isNamed ? (named.label ?? named.codec) : codec.name
    const writing = resolveWriteOptions({ encoding, fit: this.options.fit, writeBom: false, onWarning })
    return { ...writing, onInvalid: onInvalid === 'escape' ? onInvalid : 'throw', hasNoPolicy: true }
  }

  /** A reader would drop a first line's U+FEFF, or what looks like it, unless a BOM came before. */
  private guardStart(bytes: Uint8Array): Uint8Array {
    if (!this.settings.bom || this.lines.hasBom || findBom(bytes) === undefined) return bytes
    const { codec } = this.writing()
    if (isUnicode(codec)) return concat([bomOf(codec), bytes])
    throw codedError('EILSEQ', `${this.path}:1: the first line would be read as a byte order mark; set bom: false`)
  }
}

/** A line that is changed early must be written in the encoding that only a later line may show. */
async function detect(path: string, settings: LineSettings, signal?: AbortSignal): Promise<Codec> {
  const driver = createNodeDriver(path, { ...settings, onInvalid: 'replace', onWarning() {} }, true)
  const runner = new AsyncRunner()
  await runner.run(
    driver.pull((reader) => {
      signal?.throwIfAborted()
      passLines(reader)
      return (reader.lineCount > 0 && !reader.choice.seeksEvidence) || undefined
    }),
  )
  await runner.run(driver.close())
  const { choice } = driver.reader
  return choice.undecided ? utf8 : choice.codec
}

function checkAnswer(answer: unknown, lineNumber: number): readonly string[] {
  if (answer === null) return []
  const wrong = Array.isArray(answer) ? answer.findIndex((text) => typeof text !== 'string') : 0
  if (wrong < 0) return answer as string[]
  const [what, expected, value] = Array.isArray(answer)
    ? ['each item of the result', 'a string', answer[wrong]]
    : ['the result', 'a string, an array of strings, null or undefined', answer]
  throw mustBe(`${what} of edit for line ${lineNumber}`, expected, value)
}
