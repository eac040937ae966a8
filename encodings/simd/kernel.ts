import { base64Bytes, isAscii, latin1Text, utf16Text, viewOf, writeUtf16 } from '../platform/index.js'
import { loadTable } from '../platform/tables.js'
import type { Marks } from '../shared/marks.js'
import { HOST_IS_BIG_ENDIAN } from '../shared/text-builder.js'
import {
  BOUNDS,
  FOUR_BYTE_TABLE,
  INDEXES,
  INPUT,
  LEFT_LINES,
  MARK_COUNT,
  MARKS,
  ODD_COUNT,
  OUTPUT,
  OUTPUT_END,
  SHIFT_STATE,
  STAND_INS,
  TABLE,
} from './layout.js'

/** What assembly/index.ts exports. `length` measures the input, and `out` is the address for the output. */
interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer }
  decodeUtf8(length: number, out: number, marks: number, whole: number, index: number, offset: number): number
  decodeUtf16(length: number, out: number, bigEndian: number): number
  decodeSingleByte(
    length: number,
    out: number,
    first: number,
    count: number,
    offset: number,
    keepsAscii: number,
  ): number
  decodeDoubleByte(
    length: number,
    out: number,
    first: number,
    count: number,
    offset: number,
    hasFourBytes: number,
  ): number
  decodeIso2022Jp(length: number, out: number, state: number): number
  encodeByTable(length: number, out: number, keepsAscii: number, hasPairs: number): number
  encodePacked(from: number, to: number, out: number, keepsAscii: number): number
  encodeUtf8(text: number, length: number, out: number, omitted: number): number
  listLines(text: number, length: number, wide: number, a: number, b: number, rules: number): number
  indexOfRange(text: number, length: number, wide: number, from: number, first: number, last: number): number
  narrow(end: number): number
}

/** Up to this many code units, a loop beats the call into Node. */
const FEW_UNITS = 16

/** Node's types lack this global, and so does `node --jitless`. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object
  Instance: new (module: object) => { exports: KernelExports }
}

/** The one instance of the WebAssembly module. No call depends on an earlier one, so all codecs share it. */
export class Kernel {
  readonly exports: KernelExports
  readonly memory: Uint8Array
  private readonly buffer: ArrayBuffer
  private readonly view: DataView
  private table: Uint16Array | undefined
  private fourByteTable: Uint16Array | undefined
  private standIns: Uint16Array | undefined

  /** The last text made, while the memory still has its code units: wide at `OUTPUT`, or else narrow at `INPUT`. */
  private lastText = ''
  private lastIsWide = false

  /** `code` is the module that the build compiles from assembly/, in base64. */
  constructor(code: string) {
    this.exports = new WebAssembly.Instance(new WebAssembly.Module(base64Bytes(code))).exports
    this.buffer = this.exports.memory.buffer
    this.memory = viewOf(this.buffer)
    this.view = new DataView(this.buffer)
  }

  /** Copies bytes in. */
  putBytes(bytes: Uint8Array, address: number): void {
    this.lastText = ''
    this.memory.set(bytes, address)
  }

  /** Copies code units in, and returns the count of their bytes. */
  putText(text: string, address: number): number {
    this.lastText = ''
    if (text.length > FEW_UNITS) return writeUtf16(text, this.memory, address)
    for (let index = 0; index < text.length; index++)
      this.view.setUint16(address + 2 * index, text.charCodeAt(index), true)
    return 2 * text.length
  }

  /** Decodes `length` bytes at `INPUT`, and returns the count read. With `marks`, it goes on past bad sequences. */
  decodeUtf8(length: number, out: number, marks: Marks | undefined): number {
    if (marks === undefined) return this.exports.decodeUtf8(length, out, 0, 0, 0, 0)
    const { perByte, whole, coversLine } = marks.standIns
    if (this.standIns !== perByte) new Uint16Array(this.buffer, STAND_INS).set(perByte)
    this.standIns = perByte
    const read = this.exports.decodeUtf8(length, out, coversLine ? 2 : 1, whole, marks.baseIndex, marks.baseOffset)
    const count = this.view.getInt32(MARK_COUNT, true)
    if (count > 0) marks.addAll(this.buffer, MARKS, count)
    return read
  }

  /** The address after the output of the last call. */
  outputEnd(): number {
    return this.view.getInt32(OUTPUT_END, true)
  }

  /** The state in which the last call for ISO-2022-JP stopped. */
  shiftState(): number {
    return this.memory[SHIFT_STATE]
  }

  /** The code units from `OUTPUT` to `end`. V8 would find out by itself that they fit one byte each, but slowly. */
  textUpTo(end: number): string {
    if (end === OUTPUT) return ''
    if (this.exports.narrow(end)) return this.narrowText((end - OUTPUT) / 2)
    this.lastText = utf16Text(this.memory, OUTPUT, end)
    this.lastIsWide = true
    return this.lastText
  }

  /** The first bytes at `INPUT`, as a code unit each. */
  narrowText(length: number): string {
    this.lastText = latin1Text(this.memory, INPUT, INPUT + length)
    this.lastIsWide = false
    return this.lastText
  }

  /** Lends the bounds of the lines of a text, and adds the odd ones to `odd`. Fresh output needs no copy. */
  listLines(text: string, feeds: readonly number[], rules: number, odd: number[]): Int32Array {
    const { view } = this
    const wide = this.bringIn(text)
    const count = this.exports.listLines(wide ? OUTPUT : INPUT, text.length, Number(wide), feeds[0], feeds[1], rules)
    const oddEnd = INDEXES + 4 * view.getInt32(ODD_COUNT, true)
    for (let at = INDEXES; at < oddEnd; at += 4) odd.push(view.getInt32(at, true))
    return new Int32Array(this.buffer, BOUNDS, 2 * count + 1)
  }

  /** Whether the last `listLines` stopped before the end of its text. */
  leftLines(): boolean {
    return this.memory[LEFT_LINES] !== 0
  }

  /** The index of the first code unit in a range, at or after `from` in a window of text, or -1. */
  indexOfRange(text: string, from: number, first: number, last: number): number {
    const wide = this.bringIn(text)
    return this.exports.indexOfRange(wide ? OUTPUT : INPUT, text.length, Number(wide), from, first, last)
  }

  /** Lends the UTF-8 of a window of text, or gives `undefined` for a lone surrogate that is not `omitted`. */
  lendUtf8(text: string, omitted: number): Uint8Array | undefined {
    const { memory } = this
    if (!this.bringIn(text)) {
      const bytes = memory.subarray(INPUT, INPUT + text.length)
      // Text that is narrow but not ASCII was narrowed from code units that are still there.
      if (isAscii(bytes)) return bytes
    }
    const whole = this.exports.encodeUtf8(OUTPUT, 2 * text.length, BOUNDS, omitted) === 2 * text.length
    return whole ? memory.subarray(BOUNDS, this.outputEnd()) : undefined
  }

  /** Sees that the memory has the text's code units. Returns whether they are wide. */
  private bringIn(text: string): boolean {
    if (text !== this.lastText) {
      this.putText(text, OUTPUT)
      this.lastText = text
      this.lastIsWide = true
    }
    return this.lastIsWide
  }

  /** Makes `units` the table that the next call looks in. */
  useTable(units: Uint16Array): void {
    if (this.table === units) return
    new Uint16Array(this.memory.buffer, TABLE).set(units)
    this.table = units
  }

  /** Does the same for the four-byte sequences of GB18030. */
  useFourByteTable(units: Uint16Array): void {
    if (this.fourByteTable === units) return
    new Uint16Array(this.memory.buffer, FOUR_BYTE_TABLE).set(units)
    this.fourByteTable = units
  }
}

/** Gives `null` where the kernel cannot run. */
export function loadKernel(): Kernel | null {
  const code = loadTable<string>('kernel')
  // Tables are copied in as the host stores them, and WebAssembly is little-endian.
  if (HOST_IS_BIG_ENDIAN) return null
  try {
    return new Kernel(code)
  } catch {
    // No WebAssembly, no SIMD, or no address space for the memory. The plain codecs give the same results.
    return null
  }
}
