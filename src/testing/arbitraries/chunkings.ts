import type { Arbitrary } from 'fast-check'
import { isBytes, mustBe } from '../../errors/checks.js'
import { cutAt, every } from '../cuts.js'
import { fc } from '../fast-check.js'

/** Gives the offsets at which to cut an input of some length. */
type CutPlan = (length: number) => number[]

/**
 * Ways to cut `bytes` into chunks: at a few places, at a fixed size, and one byte at a time, with and without empty
 * chunks. There is always at least one chunk, and each is a copy. Shrinks towards a single chunk.
 */
export function chunkings(bytes: Uint8Array): Arbitrary<Uint8Array[]> {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array', bytes)
  return cutPlans().map((plan) => cutAt(bytes, plan(bytes.length)).map((chunk) => new Uint8Array(chunk)))
}

export function cutPlans(): Arbitrary<CutPlan> {
  const scattered = fc.array(fc.nat(0xffffff), { maxLength: 6 }).map((places): CutPlan => {
    return (length) => places.map((place) => place % (length + 1)).sort((a, b) => a - b)
  })
  const regular = fc.constantFrom(1, 2, 3, 5, 16, 33).map((size): CutPlan => {
    return (length) => every(size, length)
  })
  const plans = fc.oneof({ withCrossShrink: true }, { arbitrary: scattered, weight: 2 }, regular)
  return fc.tuple(plans, fc.nat(3)).map(([plan, style]): CutPlan => {
    return style < 3 ? plan : (length) => [0, ...plan(length).flatMap((offset) => [offset, offset]), length]
  })
}
