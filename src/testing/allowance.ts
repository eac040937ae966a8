import { mustBe } from '../errors/checks.js'

/** A sequence that the subject and the reference read differently. `null` stands for rejection. */
export interface Difference {
  /** The sequence, without any shift that leads to its state. */
  readonly bytes: Uint8Array
  readonly expected: string | null
  readonly actual: string | null
}

/** The sequences on which a subject may differ, in hex, such as `'a6 d9'`; or a function that picks them. */
export type Allowance = readonly string[] | ((difference: Difference) => boolean)

/** An {@link Allowance}, with its hex in lower case and without spaces. */
export type Allowed = ReadonlySet<string> | ((difference: Difference) => boolean)

export function checkAllowance(allow: Allowance): Allowed {
  if (typeof allow === 'function') return allow
  if (!Array.isArray(allow)) throw mustBe('allow', 'a list of sequences in hex, or a function', allow)
  const listed = allow.map((hex: unknown) => {
    const digits = typeof hex === 'string' ? hex.replaceAll(' ', '').toLowerCase() : ''
    if (!/^([0-9a-f]{2})+$/.test(digits)) throw mustBe('each entry of allow', "bytes in hex, such as 'a6 d9'", hex)
    return digits
  })
  return new Set(listed)
}
