/// <reference types="node" preserve="true" />

export type { Allowance, Difference } from './allowance.js'
export { chunkings } from './arbitraries/chunkings.js'
export { type DamagedBytes, type DamageOptions, damagedBytes } from './arbitraries/damaged-bytes.js'
export { shiftSequences } from './arbitraries/shift-sequences.js'
export { textIn } from './arbitraries/text-in.js'
export { type EncodedText, validBytes } from './arbitraries/valid-bytes.js'
export { assertDecoder } from './assert-decoder.js'
export { type CheckOptions, checkDecoder } from './check-decoder.js'
export type {
  CommandSubject,
  DecoderSubject,
  DriverSubject,
  StringDecoderLike,
  TextDecoderLike,
  WholeSubject,
} from './decoder-shapes.js'
export { formatReport } from './format-report.js'
export type { Counterexample, LawName, LawResult, Report } from './report.js'
export type { DamageKind } from './structure/damage.js'
export type { AnySubject as Subject } from './subject.js'
