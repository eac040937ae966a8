import { abridgeHex } from './describe.js'
import { ALL_LAWS } from './laws/all-laws.js'
import type { LawResult, Report } from './report.js'

/** More differences than this would bury the rest of the report. */
const MOST_DIFFERENCES = 500
const DIFFERENCES_PER_LINE = 10

/** A report as plain text: each failure with its input and how to replay it, then what passed and what was skipped. */
export function formatReport(report: Report): string {
  const { subject, encoding, seed, results } = report
  const withStatus = (status: LawResult['status']): LawResult[] => results.filter((result) => result.status === status)
  const [failed, passed, skipped] = [withStatus('failed'), withStatus('passed'), withStatus('skipped')]
  const title = subject === encoding ? subject : `${subject} (${encoding})`
  const lines = [`${title}: ${failed.length} failed, ${passed.length} passed, ${skipped.length} skipped; seed ${seed}`]
  for (const result of failed) lines.push('', ...failureLines(result, report))
  lines.push(...differenceLines(report.differences ?? []), '')
  if (passed.length > 0) lines.push(`passed  ${namesOf(passed)}`)
  for (const reason of new Set(skipped.map((result) => result.reason))) {
    lines.push(`skipped ${namesOf(skipped.filter((result) => result.reason === reason))}: ${reason}`)
  }
  for (const note of report.sampled ?? []) lines.push(`sampled ${note}`)
  return lines.join('\n').trimEnd()
}

function differenceLines(all: readonly string[]): string[] {
  if (all.length === 0) return []
  const shown = all.slice(0, MOST_DIFFERENCES).map((hex) => `'${hex}'`)
  const rows: string[] = []
  while (shown.length > 0) rows.push(shown.splice(0, DIFFERENCES_PER_LINE).join(', '))
  const count = all.length === 1 ? 'one sequence' : `${all.length} sequences`
  const rest =
    all.length > MOST_DIFFERENCES ? [`  Those are the first ${MOST_DIFFERENCES}. report.differences has all.`] : []
  const list = `  allow: [${rows.join(',\n          ')}]`
  return ['', `The tables differ on ${count}. If that is meant, add to your options:`, list, ...rest]
}

function namesOf(results: readonly LawResult[]): string {
  return results.map(({ law }) => law).join(', ')
}

function failureLines({ law, counterexample }: LawResult, { seed, runs }: Report): string[] {
  if (counterexample === undefined) return []
  const { chunks, hex, expected, actual } = counterexample
  const byteCount = chunks.reduce((sum, chunk) => sum + chunk.length, 0)
  return [
    `FAILED  ${law}: ${ALL_LAWS.find(({ name }) => name === law)?.statement}`,
    `  input     ${abridgeHex(hex, byteCount)}`,
    `  expected  ${expected}`,
    `  actual    ${actual}`,
    `  replay    { seed: ${seed}, runs: ${runs}, laws: ['${law}'] }`,
  ]
}
