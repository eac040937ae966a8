import { followsBom } from '../../encodings/registry.js'
import { type Hearing, shiftedControls } from './leniencies.js'
import { isBad, readSteps, type Step, textOf } from './structure/steps.js'

const PLUS = 0x2b
const MINUS = 0x2d

/** The steps of an input that have more than one right reading, and that the subject reads in such a way or refuses. */
export function disputedSteps(label: string, hearing: Hearing): Step[] {
  const { model, steps, readAlone } = hearing
  if (followsBom(label)) return followsSwappedBom(hearing) ? [steps[0]] : []
  // UCS-2 has no surrogate pairs, but the label is also used for UTF-16.
  if (/ucs\W?2/i.test(label)) {
    const pairs = steps.filter(({ text }) => text.length > 1)
    return pairs.length > 0 && readAlone(pairs[0]) === null ? pairs : []
  }
  if (model.name.startsWith('UTF-7'))
    return steps
      .filter(isBad)
      .slice(0, 1)
      .filter((bad) => isIgnored(hearing, bad))
  // Decoders that read these differ on the state after them.
  return model.stateless
    ? []
    : shiftedControls(hearing).filter((step) => [null, step.text].includes(readAlone(step) as string))
}

function followsSwappedBom({ model, bytes, gives }: Hearing): boolean {
  const unit = model.unitBytes ?? 1
  if (bytes.length < unit || Buffer.from(bytes).readUIntBE(0, unit) !== 0xfeff) return false
  const swapped = bytes.map((_, i) => bytes[i ^ (unit - 1)])
  const steps = readSteps(model, swapped)
  // The laws know only one byte order, so damage in the other is not judged.
  return steps.some(isBad) || gives(bytes, textOf(steps))
}

/** Whether the first bad sequence is one that RFC 2152 lets a decoder pass over, and the subject makes nothing of it. */
function isIgnored({ bytes, steps, gives }: Hearing, bad: Step): boolean {
  const before = textOf(steps.slice(0, steps.indexOf(bad)))
  if (isEmptyLastRun(bytes, bad)) return gives(bytes, before) || gives(bytes, `${before}+`)
  return isZeroPadding(bytes, bad) && gives(Buffer.from([...bytes.subarray(0, bad.end), MINUS]), before)
}

/** RFC 2152, rule 2, discards any number of zero bits at the end of a run. The built-in codec sees a cut character. */
function isZeroPadding(bytes: Uint8Array, { start, end, state }: Step): boolean {
  const digits = String.fromCharCode(...bytes.subarray(start, end))
  return (state === 0 ? /^[+&]AA?$/ : /^AA?$/).test(digits)
}

/** The same rule forbids a plus before some characters, but not at the end. RFC 3501 does forbid an ampersand there. */
function isEmptyLastRun(bytes: Uint8Array, { start, state }: Step): boolean {
  return state === 0 && start === bytes.length - 1 && bytes[start] === PLUS
}
