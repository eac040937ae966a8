import { Buffer, isUtf8 } from 'node:buffer'
import { deferred } from './deferred.js'

export { isAscii } from 'node:buffer'

const codePages = deferred(() => import('./code-pages.js'))

function asBuffer(bytes: Uint8Array): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
}

/** Bytes of any content, which start their own `ArrayBuffer`. The functions below are fastest on these. */
export function allocate(length: number): Uint8Array {
  return Buffer.allocUnsafeSlow(length)
}

/** The same, but a few bytes may share their `ArrayBuffer` with others, which is much cheaper. */
export function allocateSmall(length: number): Uint8Array {
  return Buffer.allocUnsafe(length)
}

/** A view of all of `memory`, of the kind that `allocate` gives. */
export function viewOf(memory: ArrayBufferLike): Uint8Array {
  return Buffer.from(memory)
}

/** A copy of the parts, one after the other. */
export function concat(parts: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat(parts)
}

/** The index of the first `byte` at or after `from`, or -1. */
export function indexOf(bytes: Uint8Array, byte: number, from = 0): number {
  return asBuffer(bytes).indexOf(byte, from)
}

/** The index of the last `byte`, or -1. */
export function lastIndexOf(bytes: Uint8Array, byte: number): number {
  return asBuffer(bytes).lastIndexOf(byte)
}

/** A code unit for each byte. */
export function latin1Text(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return asBuffer(bytes).toString('latin1', start, end)
}

/** A code unit for each two bytes, the low one first. Lone surrogates stay as they are. */
export function utf16Text(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return asBuffer(bytes).toString('utf16le', start, end)
}

/** The text of bytes that are all valid UTF-8. It may be `undefined` for those too. */
export function validUtf8Text(bytes: Uint8Array): string | undefined {
  return isUtf8(bytes) ? asBuffer(bytes).toString('utf8') : undefined
}

/** The reverse of `utf16Text`. Returns the count of bytes written. */
export function writeUtf16(text: string, target: Uint8Array, start: number): number {
  return asBuffer(target).write(text, start, 'utf16le')
}

/** The UTF-8 of well-formed text. */
export function utf8Bytes(text: string): Uint8Array {
  return Buffer.from(text, 'utf8')
}

export function emitWarning(warning: Error & { code?: string }): void {
  try {
    process.emitWarning(warning)
  } catch {
    // Node refuses an error from another realm, such as Jest's sandbox.
    process.emitWarning(warning.message, { code: warning.code })
  }
}

interface Deno {
  readonly permissions: { querySync(permission: { name: 'env'; variable: string }): { state: string } }
}

/** A variable of the environment. Deno would prompt or throw for one that it was not allowed to read. */
export function environment(variable: string): string | undefined {
  const permission = (globalThis as { Deno?: Deno }).Deno?.permissions.querySync({ name: 'env', variable })
  return permission === undefined || permission.state === 'granted' ? process.env[variable] : undefined
}

/** The way to ask Windows for its code pages. `undefined` on any other system. */
export function windowsCodePages(): ReturnType<typeof codePages> | undefined {
  return process.platform === 'win32' ? codePages() : undefined
}

export function base64Bytes(base64: string): Uint8Array {
  return Buffer.from(base64, 'base64')
}

/** The bytes that the JavaScript heap may grow to. */
export function heapLimit(): number {
  return process.getBuiltinModule?.('node:v8').getHeapStatistics().heap_size_limit ?? Infinity
}
