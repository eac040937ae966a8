import { type WarningHandler, Warnings } from './warnings.js'

/**
 * What has yet to be said of options that have no effect. Every reader that is made from one set of options shares the
 * list, and the first to start empties it.
 */
export type IdleOptions = string[]

export function findIdleOptions(options: object, encoding: unknown): IdleOptions {
  const { start, end, candidates, from } = options as Record<string, unknown>
  const problems = []
  if (start !== undefined) problems.push('the option start has no effect; use from')
  if (end !== undefined) problems.push('the option end has no effect; use to')
  // A checkpoint may go on with the detection that it was taken in.
  const detects = encoding === 'auto' || (encoding === undefined && from !== undefined)
  if (candidates !== undefined && !detects) {
    problems.push("the candidates have no effect; use candidates only with encoding: 'auto'")
  }
  return problems
}

export function warnOfIdleOptions(
  { idleOptions, onWarning }: { readonly idleOptions: IdleOptions; readonly onWarning: WarningHandler },
  path?: string,
): void {
  if (idleOptions.length > 0) new Warnings(onWarning, path).report('WARN_OPTION', idleOptions.splice(0).join('; '))
}
