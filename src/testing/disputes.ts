import { followsBom } from '../../encodings/registry.js'
import { type Reading, shiftedControls } from './leniencies.js'
import { isBad, type Step } from './structure/steps.js'

const PLUS = 0x2b

/** The steps of an input that a decoder may accept, or read in its own way, whatever the built-in codec makes of them. */
export function disputedSteps(label: string, reading: Reading): Step[] {
  const { model, bytes, steps } = reading
  if (followsBom(label)) return startsWithSwappedBom(bytes, model.unitBytes ?? 1) ? [steps[0]] : []
  // UCS-2 has no surrogate pairs, but the label is also used for UTF-16.
  if (/ucs\W?2/i.test(label)) return steps.filter(({ text }) => text.length > 1)
  if (model.name.startsWith('UTF-7')) {
    return steps.filter((step) => isBad(step) && (isZeroPadding(bytes, step) || isEmptyLastRun(bytes, step)))
  }
  // Decoders that read these differ on the state after them.
  return model.stateless ? [] : shiftedControls(reading)
}

function startsWithSwappedBom(bytes: Uint8Array, unitBytes: number): boolean {
  return bytes.length >= unitBytes && Buffer.from(bytes).readUIntBE(0, unitBytes) === 0xfeff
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
