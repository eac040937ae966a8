import type { ByteBuilder } from '../shared/byte-builder.js'
import { INPUT, INVERSE_TABLE, OUTPUT } from './layout.js'
import { kernelFor, wantsFastPath } from './switch.js'

/** What the kernel needs to know of an encoding to write it. */
export interface CodesByUnit {
  /** The byte or the pair of each code unit, or 0. */
  readonly codes: Uint16Array
  /** Each ASCII character is its own code. */
  readonly keepsAscii: boolean
  readonly hasPairs: boolean
}

/** The plain encoder gets through about this many code units in the time that it takes to copy a table in. */
const COST_OF_TABLE = 1024

/** The table that the kernel's memory has, and the code units that have been offered with others since it came. */
let current: Uint16Array | undefined
let offered = 0

/** Encodes some of the code units from `from` to `end`, a window at most, and returns the index after them. */
export function encodeByKernel(table: CodesByUnit, text: string, from: number, end: number, out: ByteBuilder): number {
  const kernel = wantsFastPath(end - from) ? kernelFor(end - from) : null
  if (!kernel) return from
  if (current !== table.codes) {
    offered += end - from
    if (offered < COST_OF_TABLE) return from
    new Uint16Array(kernel.memory.buffer, INVERSE_TABLE).set(table.codes)
    current = table.codes
    offered = 0
  }
  const length = kernel.putText(text.slice(from, end), INPUT)
  const passed = kernel.exports.encodeByTable(length, OUTPUT, Number(table.keepsAscii), Number(table.hasPairs))
  out.pushAll(kernel.memory.subarray(OUTPUT, kernel.outputEnd()))
  return from + passed / 2
}
