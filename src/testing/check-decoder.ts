import { randomInt } from 'node:crypto'
import { checkChoice, checkCount, invalidArgument, mustBe, show } from '../errors/checks.js'
import { type Allowance, checkAllowance } from './allowance.js'
import { Bench, type Settings } from './bench.js'
import { ALL_LAWS } from './laws/all-laws.js'
import type { Finding, Law } from './laws/law.js'
import { findNoValidText } from './laws/valid-text.js'
import { Program } from './programs/program.js'
import type { Counterexample, LawName, LawResult, Report } from './report.js'
import { type AnySubject, isCommand, resolveSubject, type Subject } from './subject.js'

/** The options of {@link checkDecoder} and of `assertDecoder`. */
export interface CheckOptions {
  /** An integer that decides every random choice. The default is a fresh one, which the report names. */
  readonly seed?: number | undefined
  /** About how many random inputs each law gets, on top of the sweeps. The default is 400. */
  readonly runs?: number | undefined
  /** The laws to run. The default is all. */
  readonly laws?: readonly LawName[] | undefined
  /**
   * What the law `agreement` compares the subject with, in place of the built-in codec. If it is a codec, it also says
   * for the other laws which bytes are valid.
   */
  readonly reference?: AnySubject | undefined
  /** Known differences from the reference, which then fail no law. */
  readonly allow?: Allowance | undefined
}

const DEFAULT_RUNS = 400
/** The milliseconds in which a program's differences are listed. For a command, they grow with `runs`. */
const LISTING_TIME = { driver: 60_000, commandPerRun: 10 }
const OPTION_NAMES: readonly (keyof CheckOptions)[] = ['seed', 'runs', 'laws', 'reference', 'allow']

/**
 * Checks a decoder or a codec against the laws, and shrinks each fault to a few bytes. It is synchronous, and needs no
 * test runner. A fault of the subject is a result, and not an exception.
 *
 * @example
 * const report = checkDecoder({ encoding: 'utf-8', create: () => new TextDecoder('utf-8', { fatal: true }) })
 * if (!report.ok) console.log(formatReport(report))
 */
export function checkDecoder(given: AnySubject, options: CheckOptions = {}): Report {
  const subject = resolveSubject('subject', given)
  checkNames(options)
  const { seed = randomInt(2 ** 31), runs = DEFAULT_RUNS, allow } = options
  if (!Number.isSafeInteger(seed)) throw mustBe('seed', 'an integer', seed)
  checkCount('runs', runs, 1)
  const reference = options.reference === undefined ? undefined : resolveSubject('reference', options.reference)
  const laws = chooseLaws(options.laws)
  const allows = allow === undefined ? undefined : checkAllowance(allow)

  try {
    return runLaws(subject, laws, { seed, runs, reference, allows })
  } finally {
    for (const each of [subject, reference]) if (each instanceof Program) each.close()
  }
}

function runLaws(subject: Subject, laws: readonly Law[], settings: Settings): Report {
  const { seed, runs } = settings
  const bench = new Bench(subject, settings)
  const findings = laws.map((law) => law.run(bench))
  const noValidText = findNoValidText(bench)
  const results = withValidText(
    laws.map(({ name }, i) => resultOf(name, findings[i])),
    noValidText,
  )
  const hasCommand = [subject, bench.reference].some(isCommand)
  // A subject that reads nothing rightly has no table to compare.
  const isListed =
    !noValidText &&
    bench.within(hasCommand ? Math.max(runs, DEFAULT_RUNS) * LISTING_TIME.commandPerRun : LISTING_TIME.driver, () =>
      findings.map((finding) => typeof finding === 'string' || (finding.listDifferences?.() ?? true)).every(Boolean),
    )
  const sampled = bench.corpus.rations.flatMap(({ note }) => note ?? [])
  if (!isListed && bench.differences.size > 0) sampled.push('the differences of the tables: there may be more')
  return {
    ok: results.every(({ status }) => status !== 'failed'),
    subject: subject.name ?? 'the decoder',
    encoding: bench.model.name,
    seed,
    runs,
    results,
    differences: [...bench.differences].sort((a, b) => a.length - b.length || (a < b ? -1 : 1)),
    sampled,
  }
}

function checkNames(options: CheckOptions): void {
  if (typeof options !== 'object' || options === null) throw mustBe('options', 'an object such as { seed: 1 }', options)
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name as keyof CheckOptions))
  if (unknown) throw invalidArgument(`there is no option ${show(unknown)}; the options are ${OPTION_NAMES.join(', ')}`)
}

function chooseLaws(names: readonly LawName[] | undefined): readonly Law[] {
  if (names === undefined) return ALL_LAWS
  if (!Array.isArray(names) || names.length === 0) throw mustBe('laws', "a list such as ['chunking']", names)
  const known = ALL_LAWS.map(({ name }) => name)
  for (const name of names) checkChoice('each law', name, known)
  return ALL_LAWS.filter(({ name }) => names.includes(name))
}

/** A subject that refuses everything keeps most laws. So it fails `valid-text`, even if that law was not asked for. */
function withValidText(results: LawResult[], counterexample: Counterexample | undefined): LawResult[] {
  if (counterexample === undefined || results[0].status === 'failed') return results
  const failure: LawResult = { law: 'valid-text', status: 'failed', cases: 1, counterexample }
  return results[0].law === 'valid-text' ? results.with(0, failure) : [...results, failure]
}

function resultOf(law: LawName, finding: Finding | string): LawResult {
  if (typeof finding === 'string') return { law, status: 'skipped', cases: 0, reason: finding }
  const { cases, counterexample } = finding
  return counterexample ? { law, status: 'failed', cases, counterexample } : { law, status: 'passed', cases }
}
