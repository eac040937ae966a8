import { IS_FUZZING } from './seeded.js'

export const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'))
export const toHex = (bytes) => Buffer.from(bytes).toString('hex')
export const ascii = (text) => Uint8Array.from(Buffer.from(text, 'latin1'))

/** Cuts bytes into chunks of the given sizes, over and over. */
export function cut(bytes, sizes) {
  const chunks = []
  for (let at = 0, i = 0; at < bytes.length; i++) {
    const size = i < sizes.length ? sizes[i] : sizes[i % sizes.length] || 1
    chunks.push(bytes.subarray(at, at + size))
    at += size
  }
  return chunks
}

/** Every way of cutting the bytes: 2^(n-1) of them. Of more than 4,096, only the fuzzer tries all. */
export function* everyChunking(bytes) {
  const count = 2 ** Math.max(0, bytes.length - 1)
  const step = IS_FUZZING ? 1 : (count >> 12) | 1
  for (let cuts = count - 1; cuts >= 0; cuts -= step) {
    const chunks = []
    for (let start = 0, end = 1; end <= bytes.length; end++) {
      if (end < bytes.length && !(cuts & (1 << (end - 1)))) continue
      chunks.push(bytes.subarray(start, end))
      start = end
    }
    yield chunks
  }
}

/** A read-only device that gives one chunk a call. An error in the list is thrown in its turn, once. */
export function chunkDevice(chunks) {
  const queue = [...chunks].filter((chunk) => chunk.length !== 0)
  return {
    read(target) {
      const chunk = queue.shift()
      if (chunk instanceof Error) throw chunk
      if (chunk === undefined) return 0
      if (chunk.length > target.length) queue.unshift(chunk.subarray(target.length))
      target.set(chunk.subarray(0, target.length))
      return Math.min(chunk.length, target.length)
    },
  }
}

export const failure = (code) => Object.assign(new Error(`${code}: the device failed`), { code })

/** The lines of a reader, and the error that ended them. */
export function drain(reader) {
  const lines = []
  try {
    for (const line of reader) lines.push(line)
    return { lines }
  } catch (error) {
    return { lines, error }
  }
}

export async function drainAsync(reader) {
  const lines = []
  try {
    for await (const line of reader) lines.push(line)
    return { lines }
  } catch (error) {
    return { lines, error }
  }
}
