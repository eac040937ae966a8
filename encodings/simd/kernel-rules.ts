import { FEED, PAIRS_ARE_ODD, RETURN, RETURN_FEED } from './line-rules.js'

/** The terminators as the kernel takes them. */
export interface KernelRules {
  readonly feeds: readonly [number, number]
  readonly rules: number
}

/** The kernel takes up to two feeds from 1 to 254, CR, and CR before each feed. It leaves what follows a stray CR. */
export function toKernelRules(terminators: readonly string[], isUtf16: boolean): KernelRules | undefined {
  const taken = terminators.filter((terminator) => terminator !== '\r' && !terminator.startsWith('\r\r'))
  const feeds = [...new Set(taken.map((terminator) => terminator.replace(/^\r/, '')))]
  const isLow = (feed: string): boolean => feed.length === 1 && feed > '\0' && feed < '\xff'
  const count = (prefix: string): number => feeds.filter((feed) => taken.includes(prefix + feed)).length
  if (feeds.length === 0 || feeds.length > 2 || !feeds.every(isLow)) return undefined
  if (count('') % feeds.length > 0 || count('\r') % feeds.length > 0) return undefined
  const returns = (terminators.includes('\r') ? RETURN : 0) | (count('\r') && RETURN_FEED)
  if (returns === 0 && taken.length < terminators.length) return undefined
  const units = feeds.map((feed) => feed.charCodeAt(0))
  return {
    feeds: [units[0], units.at(-1) as number],
    rules: (count('') && FEED) | returns | (isUtf16 ? PAIRS_ARE_ODD : 0),
  }
}
