import { FEED, PAIRS_ARE_ODD, RETURN, RETURN_FEED, TWO_RETURNS_FEED } from './line-rules.js'

/** The terminators as the kernel takes them. */
export interface KernelRules {
  readonly feeds: readonly [number, number]
  readonly rules: number
}

const known = new WeakMap<readonly string[], KernelRules | undefined>()

export function kernelRulesFor(terminators: readonly string[], isUtf16: boolean): KernelRules | undefined {
  if (!known.has(terminators)) known.set(terminators, toKernelRules(terminators))
  const found = known.get(terminators)
  return found && isUtf16 ? { feeds: found.feeds, rules: found.rules | PAIRS_ARE_ODD } : found
}

/** The kernel takes up to two feeds from 1 to 254, CR, and one or two CRs before each feed. */
function toKernelRules(terminators: readonly string[]): KernelRules | undefined {
  const fed = terminators.filter((terminator) => terminator !== '\r')
  const feeds = [...new Set(fed.map((terminator) => terminator.replace(/^\r\r?/, '')))]
  const isLow = (feed: string): boolean => feed.length === 1 && feed > '\0' && feed < '\xff' && feed !== '\r'
  const counts = ['', '\r', '\r\r'].map((prefix) => feeds.filter((feed) => fed.includes(prefix + feed)).length)
  if (feeds.length === 0 || feeds.length > 2 || !feeds.every(isLow)) return undefined
  if (counts.some((count) => count % feeds.length > 0)) return undefined
  const units = feeds.map((feed) => feed.charCodeAt(0))
  const rules = (counts[0] && FEED) | (counts[1] && RETURN_FEED) | (counts[2] && TWO_RETURNS_FEED)
  return { feeds: [units[0], units.at(-1) as number], rules: rules | (fed.length < terminators.length ? RETURN : 0) }
}
