import { closeSync, openSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { checkCount, isBytes, mustBe } from '../errors/checks.js'
import { type Device, type DeviceExtras, seekTarget } from './device.js'
import { type Access, fileDevice } from './file-device.js'
import { finishOutput, outputStreams, registerOutput } from './flush.js'
import { resolveStreamOptions, type StreamOptions, type StreamSettings } from './options.js'
import { attempt, EOF, OpenStream, type Stream } from './stream.js'

function parseMode(mode: string): Access & { readonly flags: string } {
  const valid = typeof mode === 'string' && /^(r[b+]*|[wa][b+x]*)$/.test(mode) && new Set(mode).size === mode.length
  if (!valid) throw mustBe('mode', "'r', 'w' or 'a', with any of '+', 'b' and (but for 'r') 'x'", mode)
  const updates = mode.includes('+')
  return {
    reads: updates || mode[0] === 'r',
    writes: updates || mode[0] !== 'r',
    appends: mode[0] === 'a',
    flags: mode[0] + (mode.includes('x') ? 'x' : '') + (updates ? '+' : ''),
  }
}

function openStream(device: Device, extras: DeviceExtras, settings: StreamSettings): Stream {
  const stream = new OpenStream(device, extras, settings)
  if (device.write !== undefined) registerOutput(stream)
  return stream
}

/** Opens a file. The modes are C's: `r`, `w`, `a`, `r+`, `w+`, `a+`, with `b` and `x`. Throws as `node:fs` does. */
export function fopen(path: string | URL, mode = 'r', options: StreamOptions = {}): Stream {
  const access = parseMode(mode)
  // A bad option must not cost the caller a truncated file.
  const settings = resolveStreamOptions(options, access.writes)
  const fd = openSync(path, access.flags)
  try {
    return openStream(...fileDevice(fd, access, path instanceof URL ? fileURLToPath(path) : String(path)), settings)
  } catch (error) {
    closeSync(fd)
    throw error
  }
}

/** Makes a stream of a descriptor, which `fclose` closes. */
export function fdopen(fd: number, mode = 'r', options: StreamOptions = {}): Stream {
  const access = parseMode(mode)
  const settings = resolveStreamOptions(options, access.writes)
  return openStream(...fileDevice(checkCount('fd', fd, 0), access, undefined), settings)
}

/** Reads from memory. The bytes are never changed, even by writing to what `fgetln` returns. */
export function fmemopen(bytes: Uint8Array, options: StreamOptions = {}): Stream {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array', bytes)
  let position = 0
  const device: Device = {
    read(target) {
      const piece = bytes.subarray(position, position + target.length)
      target.set(piece)
      position += piece.length
      return piece.length
    },
    seek(offset, whence) {
      position = seekTarget(offset, whence, position, () => bytes.length)
      return position
    },
  }
  return openStream(device, { peekStart: () => bytes }, resolveStreamOptions(options, false))
}

/** Makes a stream of your own functions. */
export function funopen(device: Device, options: StreamOptions = {}): Stream {
  if (typeof device?.read !== 'function' && typeof device?.write !== 'function') {
    throw mustBe('device', 'an object with a read or a write function', device)
  }
  return openStream(device, {}, resolveStreamOptions(options, device.write !== undefined))
}

/**
 * Writes the return to the initial shift state, flushes, and closes the device. Returns `EOF` if any of that failed.
 * The stream is closed either way, so call `fflush` first if you would retry.
 */
export function fclose(fp: Stream): number {
  return attempt(fp, EOF, (stream) => {
    const flushed = attempt(stream, EOF, finishOutput)
    stream.closed = true
    outputStreams.delete(stream)
    try {
      stream.device.close?.()
    } catch (error) {
      // The lost output matters more.
      if (flushed !== EOF) throw error
    }
    return flushed
  })
}
