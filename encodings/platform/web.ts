// The operations of node.ts, which documents them, from what every JavaScript runtime has.

/** `String.fromCharCode` takes this many arguments on any stack. */
const MOST_ARGUMENTS = 8192
/** A shorter text is made sooner without a `TextDecoder`. */
const SHORT_TEXT = 32

const utf8Decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
const utf16Decoder = new TextDecoder('utf-16le', { fatal: true, ignoreBOM: true })

export function isAscii(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let at = 0
  for (; at + 4 <= bytes.length; at += 4) if (view.getInt32(at, true) & 0x80808080) return false
  for (; at < bytes.length; at++) if (bytes[at] > 0x7f) return false
  return true
}

export function allocate(length: number): Uint8Array {
  return new Uint8Array(length)
}

export function allocateSmall(length: number): Uint8Array {
  return new Uint8Array(length)
}

export function viewOf(memory: ArrayBufferLike): Uint8Array {
  return new Uint8Array(memory)
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0))
  let at = 0
  for (const part of parts) {
    whole.set(part, at)
    at += part.length
  }
  return whole
}

export function indexOf(bytes: Uint8Array, byte: number, from = 0): number {
  return bytes.indexOf(byte, from)
}

export function lastIndexOf(bytes: Uint8Array, byte: number): number {
  return bytes.lastIndexOf(byte)
}

/** The `TextDecoder` named latin1 is windows-1252, and so of no use here. */
export function latin1Text(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const part = bytes.subarray(start, end)
  return (isAscii(part) ? decodeNatively(utf8Decoder, part) : undefined) ?? textOf(part)
}

export function utf16Text(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const part = bytes.subarray(start, end)
  const text = decodeNatively(utf16Decoder, part)
  if (text !== undefined) return text
  const units = new Uint16Array(part.length >> 1)
  for (let index = 0; index < units.length; index++) units[index] = part[2 * index] | (part[2 * index + 1] << 8)
  return textOf(units)
}

export function validUtf8Text(bytes: Uint8Array): string | undefined {
  return decodeNatively(utf8Decoder, bytes)
}

export function writeUtf16(text: string, target: Uint8Array, start: number): number {
  const count = Math.min(text.length, (target.length - start) >> 1)
  const view = new DataView(target.buffer, target.byteOffset + start, 2 * count)
  for (let index = 0; index < count; index++) view.setUint16(2 * index, text.charCodeAt(index), true)
  return 2 * count
}

export function utf8Bytes(text: string): Uint8Array {
  return new TextEncoder().encode(text)
}

export function emitWarning(warning: Error): void {
  console.warn(warning)
}

export function environment(_variable: string): string | undefined {
  return undefined
}

export function windowsCodePages(): undefined {}

export function base64Bytes(base64: string): Uint8Array {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))
}

export function heapLimit(): number {
  return Infinity
}

/** Gives `undefined` for what a `TextDecoder` refuses: a bad sequence, and shared or resizable memory. */
function decodeNatively(decoder: typeof utf8Decoder, bytes: Uint8Array): string | undefined {
  try {
    return bytes.length < SHORT_TEXT ? undefined : decoder.decode(bytes)
  } catch {
    return undefined
  }
}

function textOf(units: Uint8Array | Uint16Array): string {
  let text = ''
  for (let at = 0; at < units.length; at += MOST_ARGUMENTS)
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + MOST_ARGUMENTS))
  return text
}
