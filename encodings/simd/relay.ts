import type { DecodeResult } from '../codec.js'
import { isAscii, latin1Text } from '../platform/index.js'
import type { MarkingDecode, Marks } from '../shared/marks.js'
import { TextBuilder } from '../shared/text-builder.js'
import type { Kernel } from './kernel.js'
import { INPUT, OUTPUT, OUTPUT_BYTES, WINDOW } from './layout.js'

/** How an encoding uses the kernel. */
export interface FastPath {
  /** Any run of ASCII bytes decodes to itself. */
  readonly keepsAscii: boolean
  /** The kernel wants its input where its output goes. */
  readonly inPlace?: boolean
  /** The text of bytes that are valid throughout, from the platform. It serves until the kernel has loaded. */
  decodeNatively?(bytes: Uint8Array): string | undefined
  /** Calls the kernel on `length` bytes, with its output at `out`. Returns the count of bytes read. */
  run(kernel: Kernel, length: number, out: number, state: number, marks?: Marks): number
  /** For an encoding that shifts: the state in which the last `run` stopped. */
  stateAfterRun?(kernel: Kernel): number
}

/** How many bytes are copied in where the kernel is likely to stop soon. */
const SHORT_STEP = 1024
/** The kernel takes no longer sequence. */
const LONGEST_SEQUENCE = 4
/** The bounds on how many bytes the plain decoder gets when the kernel stops. */
const SHORTEST_DETOUR = 8
const LONGEST_DETOUR = 2048
/** A turn of the kernel costs as much as the plain decoder takes for this many bytes. */
const WORTHWHILE_TURN = 64

/** The `decode` in which the kernel and a plain decoder take turns. */
export function relay(kernel: Kernel, plain: MarkingDecode, path: FastPath): MarkingDecode {
  // Each bad sequence that stops it costs a call, which must not copy much more than it reads.
  let firstStep = WINDOW
  return (bytes, state, atEnd, marks) => {
    if (path.keepsAscii && firstStep === WINDOW && isAllAscii(bytes)) {
      return { status: 'done', read: bytes.length, text: asciiText(bytes, kernel), state }
    }
    const result = new Relay(kernel, path, bytes, state, marks).decode(plain, atEnd, firstStep)
    firstStep = result.status === 'illegal' && result.read < SHORT_STEP ? SHORT_STEP : WINDOW
    return result
  }
}

/** On Node 20 `isAscii` reads all of its input whatever it finds, so it gets a window at a time, after a sample. */
function isAllAscii(bytes: Uint8Array): boolean {
  const stride = (bytes.length >> 3) + 1
  for (let i = 0; i < bytes.length; i += stride) if (bytes[i] >= 0x80) return false
  for (let at = 0; at < bytes.length; at += WINDOW) if (!isAscii(partOf(bytes, at, WINDOW))) return false
  return true
}

/** By way of the kernel's memory if they fit, since the line ends will be looked for there next. */
function asciiText(bytes: Uint8Array, kernel: Kernel): string {
  if (bytes.length > WINDOW) return latin1Text(bytes)
  kernel.putBytes(bytes, INPUT)
  return kernel.narrowText(bytes.length)
}

function partOf(bytes: Uint8Array, start: number, length: number): Uint8Array {
  return start === 0 && length >= bytes.length
    ? bytes
    : new Uint8Array(bytes.buffer, bytes.byteOffset + start, Math.min(length, bytes.length - start))
}

/**
 * One call of `decode`. The kernel goes as far as it can. The plain decoder judges what it stopped at, and if that is
 * valid the kernel goes on. The output of both gathers in the kernel's memory, so that a run becomes one flat string.
 */
class Relay {
  private readonly kernel: Kernel
  private readonly path: FastPath
  private readonly bytes: Uint8Array
  private readonly marks: Marks | undefined
  private readonly baseIndex: number
  private readonly baseOffset: number
  private state: number
  private read = 0
  /** The output so far is `earlierText`, and then what lies from `OUTPUT` to `out`. */
  private earlierText = ''
  private out = OUTPUT

  constructor(kernel: Kernel, path: FastPath, bytes: Uint8Array, state: number, marks: Marks | undefined) {
    this.marks = marks
    this.baseIndex = marks?.baseIndex ?? 0
    this.baseOffset = marks?.baseOffset ?? 0
    this.kernel = kernel
    this.path = path
    this.bytes = bytes
    this.state = state
  }

  decode(plain: MarkingDecode, atEnd: boolean, firstStep: number): DecodeResult {
    const { bytes } = this
    for (let step = firstStep, detour = SHORTEST_DETOUR / 2; ; step = SHORT_STEP) {
      const passed = this.runKernel(step)
      if (this.read === bytes.length) return { status: 'done', read: this.read, text: this.text(), state: this.state }
      if (passed >= SHORTEST_DETOUR && this.passBadSequence(plain)) continue
      detour = passed < WORTHWHILE_TURN ? Math.min(detour * 2, LONGEST_DETOUR) : SHORTEST_DETOUR
      const isLast = this.read + detour >= bytes.length
      const result = plain(partOf(bytes, this.read, detour), this.state, atEnd && isLast, this.marksHere())
      this.append(result)
      if (isLast || result.status === 'illegal') return withProgress(result, this.read, this.text())
    }
  }

  /** Runs the kernel until something other than the end of a window stops it. Returns the count of bytes read. */
  private runKernel(firstStep: number): number {
    const start = this.read
    for (let step = firstStep; ; step = WINDOW) {
      const end = Math.min(this.read + step, this.bytes.length)
      this.runWindow(end - this.read)
      if (end === this.bytes.length || end - this.read >= LONGEST_SEQUENCE) return this.read - start
    }
  }

  private runWindow(length: number): void {
    const { kernel, path } = this
    // A byte gives at most one code unit.
    if (this.out + 2 * (length + LONGEST_DETOUR) > OUTPUT + OUTPUT_BYTES) {
      this.earlierText = this.text()
      this.out = OUTPUT
    }
    kernel.putBytes(partOf(this.bytes, this.read, length), path.inPlace ? this.out : INPUT)
    this.read += path.run(kernel, length, this.out, this.state, this.marksHere())
    this.out = kernel.outputEnd()
    if (path.stateAfterRun) this.state = path.stateAfterRun(kernel)
  }

  /** Where the kernel has stopped at a bad sequence that has a stand-in, writes that. Returns whether it has. */
  private passBadSequence(plain: MarkingDecode): boolean {
    const { bytes, read, kernel } = this
    const marks = this.path.stateAfterRun ? undefined : this.marksHere()
    const next = marks && partOf(bytes, read, SHORTEST_DETOUR)
    const result = next && plain(next, this.state, false)
    if (result?.status !== 'illegal' || result.read > 0) return false
    const out = new TextBuilder()
    const isPassed = (marks as Marks).pass(next as Uint8Array, 0, result.length, out)
    this.out += kernel.putText(out.finish(), this.out)
    if (isPassed) this.read += result.length
    return isPassed
  }

  /** The marks, for a call that starts where the last one stopped. */
  private marksHere(): Marks | undefined {
    const { marks } = this
    if (marks === undefined) return undefined
    marks.baseIndex = this.baseIndex + this.earlierText.length + ((this.out - OUTPUT) >> 1)
    marks.baseOffset = this.baseOffset + this.read
    return marks
  }

  private append({ text, read, state }: DecodeResult): void {
    if (text !== '') this.out += this.kernel.putText(text, this.out)
    this.read += read
    this.state = state
  }

  private text(): string {
    return this.earlierText + this.kernel.textUpTo(this.out)
  }
}

/** A spread would do, but it is slow, and it gives the result a shape that the caller has not seen before. */
function withProgress(result: DecodeResult, read: number, text: string): DecodeResult {
  if (result.status !== 'illegal') return { status: result.status, read, text, state: result.state }
  const { state, length, stateAfter } = result
  if (stateAfter === undefined) return { status: 'illegal', read, text, state, length }
  return { status: 'illegal', read, text, state, length, stateAfter }
}
