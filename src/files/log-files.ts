import { mustBe } from '../errors/checks.js'
import { refuseUrl } from './url-as-path.js'

/** One log that is made of several files. It is plain data, so it can be read any number of times. */
export interface LogFiles {
  readonly logFiles: readonly string[]
}

/**
 * A source of lines: all the files that the patterns match, as one log, from the oldest on. gzip files are unpacked.
 * A pattern that starts with `!` leaves files out.
 *
 * ```ts
 * for await (const line of readLines(logFiles('logs/app-*.log*'), { follow: true })) console.log(line)
 * ```
 */
export function logFiles(patterns: string | readonly string[]): LogFiles {
  const list: readonly unknown[] = Array.isArray(patterns) ? patterns : [patterns]
  const isPattern = (value: unknown): value is string => typeof value === 'string' && !/^!?$|\0/.test(value)
  if (!list.every(isPattern) || list.every((pattern) => /^!(?!\()/.test(pattern))) {
    throw mustBe('the patterns of logFiles', "a pattern such as 'logs/app*.log', or a list with at least one", patterns)
  }
  for (const pattern of list) refuseUrl(pattern)
  return Object.freeze({ logFiles: Object.freeze([...list]) })
}
