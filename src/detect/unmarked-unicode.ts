import { CARRIAGE_RETURN, LINE_FEED } from '../../encodings/simd/line-rules.js'

/** Below TAB: the high byte of every letter from Latin to Arabic, and a byte that text in UTF-8 all but never has. */
const LOW_CONTROL_LIMIT = 0x09

const FORMS = [
  { name: 'UTF-32LE', width: 4, low: 0, high: 1 },
  { name: 'UTF-32BE', width: 4, low: 3, high: 2 },
  { name: 'UTF-16LE', width: 2, low: 0, high: 1 },
  { name: 'UTF-16BE', width: 2, low: 1, high: 0 },
]

/**
 * Names the form of Unicode that the first bytes of an input plainly are, although they may be valid UTF-8: at least
 * two code units, and half of all, are small letters or signs, and the line end at which `bytes` stop is one too.
 */
export function findUnmarkedUnicode(bytes: Uint8Array): string | undefined {
  const last = bytes.length - 1
  const endsLine = bytes[last] === LINE_FEED || bytes[last] === CARRIAGE_RETURN
  return FORMS.find(({ width, low, high }) => {
    if (endsLine && (last % width !== low || (high < low && bytes[last - 1] !== 0))) return false
    const units = Math.floor(bytes.length / width)
    let small = 0
    for (let at = 0; at < units * width; at += width) {
      const upperHalf = width === 4 ? bytes[at + (low ^ 2)] | bytes[at + (high ^ 2)] : 0
      if (upperHalf === 0 && bytes[at + high] < LOW_CONTROL_LIMIT && bytes[at + low] >= LOW_CONTROL_LIMIT) small++
    }
    return small >= 2 && 2 * small >= units
  })?.name
}
