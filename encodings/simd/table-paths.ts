import type { FastPath } from './relay.js'

/** The bytes from `first` to `last`, each of which decodes to itself plus `offset`. They need no look-up. */
interface LinearRange {
  readonly first: number
  readonly last: number
  readonly offset: number
}

const NO_RANGE: LinearRange = { first: 0x80, last: 0x7f, offset: 0 }

/** The fast path for a table of 256 code units, with U+FFFD for an unassigned byte. */
export function singleBytePath(units: Uint16Array): FastPath {
  const keepsAscii = units.subarray(0, 0x80).every((unit, byte) => unit === byte)
  const { first, last, offset } = longestLinearRange(units)
  return {
    keepsAscii,
    run(kernel, length, out) {
      kernel.useTable(units)
      return kernel.exports.decodeSingleByte(length, out, first, last + 1 - first, offset, Number(keepsAscii))
    },
  }
}

/** What the fast path of a double-byte encoding takes, besides ASCII. */
export interface DoubleByteTables {
  /** The `units` of its pair table, in which no pair has the byte FF. */
  readonly units: Uint16Array
  /** Bytes outside ASCII that are characters by themselves. */
  readonly singles?: LinearRange
  /** The table of GB18030's four-byte sequences, once the plain decoder has had a need to load it. */
  loadedFourByteUnits?(): Uint16Array | undefined
}

export function doubleBytePath({ units, singles = NO_RANGE, loadedFourByteUnits }: DoubleByteTables): FastPath {
  const { first, last, offset } = singles
  return {
    keepsAscii: true,
    run(kernel, length, out) {
      kernel.useTable(units)
      const fourByteUnits = loadedFourByteUnits?.()
      if (fourByteUnits) kernel.useFourByteTable(fourByteUnits)
      return kernel.exports.decodeDoubleByte(length, out, first, last + 1 - first, offset, fourByteUnits ? 1 : 0)
    },
  }
}

function longestLinearRange(units: Uint16Array): LinearRange {
  let longest = NO_RANGE
  for (let first = 0x80, last = 0x80; last <= 0xff; last++) {
    if (units[last] === 0xfffd) first = last + 1
    else if (units[last] - last !== units[first] - first) first = last
    if (last - first > longest.last - longest.first) longest = { first, last, offset: units[first] - first }
  }
  return longest
}
