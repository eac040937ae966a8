import { mustBe } from '../errors/checks.js'
import { decodeChunks } from './session.js'
import type { Atlas } from './structure/atlas.js'
import type { Step } from './structure/steps.js'
import { walkTo } from './structure/walk.js'
import { isReplacing, type Subject } from './subject.js'

/** A sequence that the subject and the reference read differently. `null` stands for rejection. */
export interface Difference {
  /** The sequence, without any shift that leads to its state. */
  readonly bytes: Uint8Array
  readonly expected: string | null
  readonly actual: string | null
}

/** The sequences on which a subject may differ, in hex, such as `'a6 d9'`; or a function that picks them. */
export type Allowance = readonly string[] | ((difference: Difference) => boolean)

/** A subject may take a byte that is bad for the reference as the start of a character up to this long. */
const LONGEST_EXTENSION = 4

export function checkAllowance(allow: Allowance): (difference: Difference) => boolean {
  if (typeof allow === 'function') return allow
  if (!Array.isArray(allow)) throw mustBe('allow', 'a list of sequences in hex, or a function', allow)
  const listed = allow.map((hex: unknown) => {
    const digits = typeof hex === 'string' ? hex.replaceAll(' ', '').toLowerCase() : ''
    if (!/^([0-9a-f]{2})+$/.test(digits)) throw mustBe('each entry of allow', "bytes in hex, such as 'a6 d9'", hex)
    return digits
  })
  const set = new Set(listed)
  return ({ bytes }) => set.has(Buffer.from(bytes).toString('hex'))
}

/** Finds the differences between two subjects that the caller allows. */
export class AllowedDifferences {
  private readonly atlas: Atlas
  private readonly subject: Subject
  private readonly reference: Subject
  private readonly allows: (difference: Difference) => boolean

  constructor(atlas: Atlas, subject: Subject, reference: Subject, allows: (difference: Difference) => boolean) {
    this.atlas = atlas
    this.subject = subject
    this.reference = reference
    this.allows = allows
  }

  /** If an allowed difference starts with this step of the input, returns where it ends. */
  endOf(input: Uint8Array, step: Step): number | undefined {
    const last = step.verdict === 'valid' ? step.seen : Math.max(step.seen, step.start + LONGEST_EXTENSION)
    for (let end = step.seen; end <= Math.min(last, input.length); end++) {
      const bytes = new Uint8Array(input.subarray(step.start, end))
      const expected = this.readAlone(this.reference, step, bytes)
      const actual = this.readAlone(this.subject, step, bytes)
      if (expected !== actual) return this.allows({ bytes, expected, actual }) ? end : undefined
    }
    return undefined
  }

  private readAlone(subject: Subject, step: Step, bytes: Uint8Array): string | null {
    const leadIn = walkTo(this.atlas, step.state)
    const outcome = decodeChunks(subject, [Buffer.from([...leadIn.bytes, ...bytes])])
    const text = outcome.text.slice(leadIn.text.length)
    const replaced = isReplacing(subject) && text.includes('\ufffd') && step.text !== text
    return outcome.rejected || replaced || outcome.crash !== undefined ? null : text
  }
}
