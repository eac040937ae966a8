import { mustBe } from '../errors/checks.js'
import type { Access } from './devices/descriptor-facts.js'

interface Mode extends Access {
  /** For `fs.open`. */
  readonly flags: string
  /** What glibc's `,ccs=` names. */
  readonly encoding: string | undefined
}

/** glibc passes over any letter that it does not know. Here those are refused, since `'rw'` would open for reading only. */
export function parseMode(mode: string): Mode {
  const [, kind, letters, encoding] =
    (typeof mode === 'string' && /^([rwa])([+btxecm]*)(?:, *ccs=(.+))?$/.exec(mode)) || []
  if (kind === undefined)
    throw mustBe('mode', "'r', 'w' or 'a', with any of '+', 'x', 'b', 't', 'e', 'c' and 'm'", mode)
  const updates = letters.includes('+')
  return {
    reads: updates || kind === 'r',
    writes: updates || kind !== 'r',
    appends: kind === 'a',
    flags: kind + (kind !== 'r' && letters.includes('x') ? 'x' : '') + (updates ? '+' : ''),
    encoding,
  }
}
