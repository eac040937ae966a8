import type { Codec } from '../codec.js'
import type { ByteBuilder } from '../shared/byte-builder.js'
import { cnsPlane } from '../shared/charsets.js'
import { codePointOf } from '../shared/code-table.js'
import { badPair, multiByteCodec } from '../shared/multi-byte.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import type { TextBuilder } from '../shared/text-builder.js'

/** Comes before the number of a plane and a pair of that plane. */
const SINGLE_SHIFT_2 = 0x8e
/** The byte of a plane is its number plus this. */
const PLANE_BASE = 0xa0
const LAST_PLANE = 16
/** The planes after the first that have characters. */
const FURTHER_PLANES = [2, 3, 4, 5, 6, 7, 15]
const HIGH_BITS = 0x8080

/** EUC-TW: plane 1 of CNS 11643 in two bytes, and any plane in four, as glibc reads it. */
export function loadEucTw(): Codec {
  // A pair table leaves out the high bit of the lead, so only that of the trail is added.
  const units = cnsPlane(1).table().units.slice().copyWithin(0x80, 0)
  return multiByteCodec({ name: 'EUC-TW', units, decodeOther, encodeOther })
}

function isGraphic(byte: number): boolean {
  return byte >= 0xa1 && byte <= 0xfe
}

function decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (bytes[at] !== SINGLE_SHIFT_2) return isGraphic(bytes[at]) ? badPair(bytes, at) : illegal(1)
  if (at + 1 === bytes.length) return INCOMPLETE
  const plane = bytes[at + 1] - PLANE_BASE
  if (plane < 1 || plane > LAST_PLANE) return badPair(bytes, at)
  for (let i = 2; i < 4; i++) {
    if (at + i === bytes.length) return INCOMPLETE
    if (!isGraphic(bytes[at + i])) return illegal(bytes[at + i] < 0x80 ? i : i + 1)
  }
  const codePoint = codePointOf(cnsPlane(plane).table(), ((bytes[at + 2] << 8) | bytes[at + 3]) ^ HIGH_BITS)
  if (codePoint === 0) return illegal(4)
  out.pushCodePoint(codePoint)
  return 4
}

function encodeOther(text: string, at: number, out: ByteBuilder): number {
  const codePoint = text.codePointAt(at) as number
  for (const plane of FURTHER_PLANES) {
    const pair = cnsPlane(plane).inverse().codeOf(codePoint)
    if (pair === 0) continue
    out.push(SINGLE_SHIFT_2)
    out.push(PLANE_BASE + plane)
    out.pushPair(pair | HIGH_BITS)
    return codePoint > 0xffff ? 2 : 1
  }
  return 0
}
