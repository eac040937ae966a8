// Encodes by a table that grows as a writer learns what to put for each code unit.
import type { ByteBuilder } from '../shared/byte-builder.js'
import type { Kernel } from './kernel.js'
import {
  INPUT,
  LENGTH_SHIFT,
  OUTPUT,
  PACKED_TABLE,
  PACKED_WINDOW,
  REPLACED_AT,
  REPLACED_COUNT,
  REPLACED_SHIFT,
} from './layout.js'
import { kernelFor, wantsFastPath } from './switch.js'

/** The most bytes that a code unit may have in the table. */
export const PACKED_BYTES = 3
/** The most bytes that `push` takes. */
export const MOST_PUSHED = 64

/** Output is handed on once there is this much, so the rest of a window always fits after it. */
const FULL = PACKED_BYTES * PACKED_WINDOW
const KNOWN = 1 << 27
/** The plain loop gets through about this many code units in the time that it takes to copy a table in. */
const COST_OF_TABLE = 4096

let scratch: Uint8Array | undefined
let scratchView: DataView
/** The table that the kernel's memory has, and the code units that have been offered with others since it came. */
let current: PackedTable | undefined
let kernelUnits: Int32Array
let offered = 0

/** For each code unit, its bytes, their count and whether they replace it; or 0. */
export class PackedTable {
  readonly units = new Int32Array(0x10000)
  /** Each ASCII character is its own byte. */
  readonly keepsAscii: boolean

  constructor(keepsAscii: boolean) {
    this.keepsAscii = keepsAscii
    if (keepsAscii) for (let unit = 0; unit < 0x80; unit++) this.units[unit] = KNOWN | (1 << LENGTH_SHIFT) | unit
  }

  set(unit: number, bytes: Uint8Array, replaced: number): void {
    const packed = bytes.reduce((all, byte, at) => all | (byte << (8 * at)), KNOWN)
    this.units[unit] = packed | (bytes.length << LENGTH_SHIFT) | (replaced << REPLACED_SHIFT)
    if (current === this) kernelUnits[unit] = this.units[unit]
  }
}

/** Writes a window of text. It works in shared memory, so no codec may encode or decode until `flush`. */
export class PackedRun {
  /** The code units that were replaced. */
  replaced = 0
  private readonly text: string
  private readonly start: number
  private readonly end: number
  private readonly out: ByteBuilder
  private readonly kernel: Kernel | null
  /** The output is in `bytes`, from `first` to `count`. */
  private readonly bytes: Uint8Array
  private readonly first: number
  private count: number

  /** The kernel serves only a run that has one table throughout, which is `only`. */
  constructor(text: string, start: number, end: number, out: ByteBuilder, only: PackedTable | undefined) {
    this.text = text
    this.start = start
    this.end = end
    this.out = out
    this.kernel = only ? kernelWith(only, end - start) : null
    this.kernel?.putText(text.slice(start, end), INPUT)
    if (scratch === undefined) {
      scratch = new Uint8Array(2 * FULL + MOST_PUSHED)
      scratchView = new DataView(scratch.buffer)
    }
    this.bytes = this.kernel?.memory ?? scratch
    this.first = this.kernel ? OUTPUT : 0
    this.count = this.first
  }

  /**
   * Writes up to the end, or to a code unit that the table lacks, and returns its index. It adds the index of each
   * replaced unit to `list`.
   */
  write(table: PackedTable, from: number, list?: number[]): number {
    const { kernel, start } = this
    if (kernel === null) return this.writePlainly(table.units, from, list)
    const passed = kernel.exports.encodePacked(
      2 * (from - start),
      2 * (this.end - start),
      this.count,
      Number(table.keepsAscii),
    )
    this.count = kernel.outputEnd()
    const replaced = this.pairAt(REPLACED_COUNT)
    if (list) for (let each = 0; each < replaced; each++) list.push(start + (this.pairAt(REPLACED_AT + 2 * each) >> 1))
    this.replaced += replaced
    return start + (passed >> 1)
  }

  /** Takes back the code unit at `index`, which was the last that `write` wrote. */
  retract(table: PackedTable, index: number, list?: number[]): void {
    const packed = table.units[this.text.charCodeAt(index)]
    this.count -= (packed >> LENGTH_SHIFT) & 3
    if (list?.at(-1) === index) list.pop()
    this.replaced -= (packed >> REPLACED_SHIFT) & 1
  }

  push(some: Uint8Array): void {
    const { bytes, count } = this
    for (let at = 0; at < some.length; at++) bytes[count + at] = some[at]
    this.count += some.length
    if (this.count - this.first > FULL) this.flush()
  }

  flush(): void {
    if (this.count > this.first) this.out.pushAll(this.bytes.subarray(this.first, this.count))
    this.count = this.first
  }

  private pairAt(address: number): number {
    return this.bytes[address] | (this.bytes[address + 1] << 8)
  }

  private writePlainly(units: Int32Array, from: number, list?: number[]): number {
    const { text, end } = this
    const view = scratchView
    let { count, replaced } = this
    let at = from
    for (; at < end; at++) {
      const packed = units[text.charCodeAt(at)]
      if (packed === 0) break
      view.setInt32(count, packed, true)
      count += (packed >> LENGTH_SHIFT) & 3
      if (((packed >> REPLACED_SHIFT) & 1) === 0) continue
      replaced++
      list?.push(at)
    }
    this.count = count
    this.replaced = replaced
    return at
  }
}

/** The kernel, with the table in its memory, if that pays for so many code units. */
function kernelWith(table: PackedTable, length: number): Kernel | null {
  const kernel = wantsFastPath(length) ? kernelFor(length) : null
  if (kernel === null || current === table) return kernel
  offered += length
  if (offered < COST_OF_TABLE) return null
  kernelUnits = new Int32Array(kernel.memory.buffer, PACKED_TABLE, table.units.length)
  kernelUnits.set(table.units)
  current = table
  offered = 0
  return kernel
}
