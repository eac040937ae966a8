// `convert --in-place`. The file may be its owner's only copy, so it is replaced only if nothing speaks against that.
import { closeSync, openSync, readSync, realpathSync, statSync } from 'node:fs'
import { findDeclaration } from '../detect/declaration.js'
import { codedError } from '../errors/coded-error.js'
import type { Warning } from '../errors/warnings.js'
import { expectUntouched } from '../files/untouched.js'
import { type LineSettings, resolveLineOptions } from '../lines/options.js'
import { hasRecords } from '../wide/options.js'
import { announce, convertFile, noteLosses } from './convert-file.js'
import { Converter, type Sink, type Target } from './converter.js'
import { BAD_DATA, isStrict, raiseStatus, reportFailure } from './failure.js'
import { checkFileName } from './file-name.js'
import { InputFile } from './input-file.js'
import { counted, say, sayError } from './messages.js'
import { writeOutputFile } from './output-file.js'
import type { Rejects } from './rejects.js'
import { findObjection } from './second-look.js'
import { findOtherEncoding, survey } from './survey.js'
import { filesUnder, isDirectory, readHead } from './walk.js'

const OUTCOMES = ['converted', 'unchanged', 'binary', 'in doubt', 'failed'] as const
type Outcome = (typeof OUTCOMES)[number]

/** Where version control keeps its own data, and what we leave after a crash. */
const NOT_THEIRS = /^(\.git|\.hg|\.svn|\.bzr|\.jj|_darcs|CVS|RCS|SCCS|\.fgetwln-.*)$/
/** Any other warning says that the text may have been misread. */
const HARMLESS = ['WARN_UNTIDY', 'WARN_BEYOND_LABEL', 'WARN_OPTION']

/** What to convert from and to, and how to go about it. */
export interface Job {
  readonly settings: LineSettings
  readonly target: Target
  readonly rejects: Rejects | undefined
  readonly recursive?: boolean
  readonly silent?: boolean
  readonly verbose?: boolean
}

export async function convertInPlace(paths: readonly string[], job: Job): Promise<void> {
  const counts = new Map<Outcome, number>(OUTCOMES.map((outcome) => [outcome, 0]))
  const count = (outcome: Outcome): void => void counts.set(outcome, (counts.get(outcome) as number) + 1)
  const onFailure = (error: unknown, path: string): void => {
    reportFailure(error, path)
    count('failed')
  }
  // A file that has two names, or is named twice, must not be converted twice.
  const done = new Set<string>()
  for (const given of paths) {
    const isTree = job.recursive && isDirectory(given)
    for (const path of isTree ? filesUnder(given, onFailure, NOT_THEIRS) : [given]) {
      try {
        checkFileName(path)
        if (done.has(identityOf(path)) || job.rejects?.is(path)) continue
        if (job.verbose) announce(path)
        const outcome = await convertOne(path, job)
        done.add(identityOf(path))
        if (outcome === 'binary' && !isTree && !job.silent) say(`${path}: passed over, as it is binary`)
        count(outcome)
      } catch (error) {
        onFailure(error, path)
      }
    }
  }
  const total = [...counts.values()].reduce((sum, one) => sum + one)
  if (!job.silent) say(`${counted(total, 'file')}: ${Array.from(counts, ([name, n]) => `${n} ${name}`).join(', ')}`)
}

/** Some file systems number every file 0. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true })
  return ino === 0n ? realpathSync.native(path) : `${dev}:${ino}`
}

async function convertOne(path: string, job: Job): Promise<Outcome> {
  const { settings, target, rejects, silent } = job
  if (isDirectory(path)) throw codedError('EINVAL', `${path}: is a directory; -r converts each text file under it`)
  const checkUntouched = await expectUntouched(path)
  const facts = await survey(path, settings)
  if (facts.isBinary) return 'binary'

  const other = await findOtherEncoding(path, facts, settings, target.codec)
  if (other?.isSure && other.name === target.codec.name) {
    const changesLines = target.newline !== undefined || target.bom !== undefined || settings.tidy
    if (changesLines && !hasRecords(settings) && (target.recordLength ?? target.recordFormat) === undefined) {
      const { encoding } = resolveLineOptions({ encoding: other.name })
      return convertOne(path, { ...job, settings: { ...settings, encoding, fallback: undefined } })
    }
    if (!silent) say(`${path}: left alone, as it is ${other.name} already`)
    return 'unchanged'
  }
  if (other) return doubt(path, `it looks like ${other.name}`)

  // A trial writes nothing, so that a file which needs no change needs no write permission.
  const trial = new Trial(path, rejects ? { ...settings, onInvalid: 'skip-line' } : settings, silent)
  const comparison = new Comparison(path)
  const converter = new Converter(target, comparison)
  try {
    if (!(await convertFile(trial, converter))) return 'failed'
    converter.finish()
    if (!comparison.differs() || trial.isIn(target)) return 'unchanged'
  } finally {
    comparison.close()
  }
  const { codec } = trial.driver.reader.choice
  if (facts.isUtf8 && settings.encoding === 'auto' && codec.name !== 'UTF-8')
    return doubt(path, 'it is also valid UTF-8')
  if (trial.isSuspect || (trial.warned && isStrict())) return doubt(path, 'it drew a warning')
  const isRecoded = codec.name !== target.codec.name
  const objection = isRecoded && !settings.fallback && (await findObjection(path, codec, settings.encoding !== 'auto'))
  if (objection) return doubt(path, objection)

  const { nlink } = statSync(path)
  let isReplaced = false
  const write = async (output: Sink): Promise<boolean> => {
    const input = new InputFile(path, rejects?.settingsFor(settings) ?? settings, { quiet: true, progress: true })
    const again = new Converter(target, output)
    if (!(await convertFile(input, again))) return false
    again.finish()
    rejects?.sync()
    return true
  }
  await writeOutputFile(path, write, silent, () => {
    checkUntouched()
    isReplaced = true
  })
  if (!isReplaced) return 'failed'
  noteLosses(trial, converter)
  const declared = isRecoded && findDeclaration(readHead(path))
  if (declared && declared.name !== target.codec.name) {
    trial.note(`its text still declares ${declared.name}; change that, or programs that heed it will misread the file`)
  }
  if (nlink > 1) trial.note('its other hard links keep the old text')
  return 'converted'
}

/** It is an error, since a script must not take the job for done. */
function doubt(path: string, reason: string): Outcome {
  raiseStatus(BAD_DATA)
  sayError(
    `${path}: not replaced, as ${reason}; check its encoding and name that with -f, or else -o converts it regardless`,
  )
  return 'in doubt'
}

/** The first reading of a file, which gives the notes and the warnings. */
class Trial extends InputFile {
  isSuspect = false

  constructor(path: string, settings: LineSettings, quiet: boolean | undefined) {
    super(path, settings, { quiet, progress: true })
  }

  override warn(warning: Warning | string): void {
    this.isSuspect ||= typeof warning === 'string' || !HARMLESS.includes(warning.code)
    super.warn(warning)
  }

  /** Whether the file is what is wanted. To write it again would change only the codes that its encoding has twice. */
  isIn({ codec, bom, newline, recordLength, recordFormat }: Target): boolean {
    const { choice, settings, invalidCount } = this.driver.reader
    const keepsLayout =
      (newline ?? recordLength ?? recordFormat) === undefined && !settings.tidy && !hasRecords(settings)
    return (
      choice.codec.name === codec.name && choice.bomLength === (bom?.length ?? 0) && keepsLayout && invalidCount === 0
    )
  }
}

/** An output that only compares its bytes with those of a file. */
class Comparison implements Sink {
  private isSame = true
  private readonly fd: number

  constructor(path: string) {
    this.fd = openSync(path, 'r')
  }

  write(bytes: Uint8Array): void {
    this.isSame &&= this.read(bytes.length).equals(bytes)
  }

  flush(): void {}

  /** Call it once, at the end. */
  differs(): boolean {
    return !this.isSame || this.read(1).length > 0
  }

  close(): void {
    closeSync(this.fd)
  }

  private read(count: number): Buffer {
    const bytes = Buffer.allocUnsafe(count)
    return bytes.subarray(0, readSync(this.fd, bytes))
  }
}
