import { closeSync, openSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { checkCount, isBytes, mustBe } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { systemPath } from '../files/system.js'
import { refuseUrl } from '../files/url-as-path.js'
import type { Device, DeviceExtras } from './device.js'
import { fileDevice } from './devices/file-device.js'
import { extrasOf, memoryDevice } from './devices/user-device.js'
import { registerOutput } from './exit.js'
import { finishOutput } from './flush.js'
import { parseMode } from './mode.js'
import { resolveStreamOptions, type StreamOptions, type StreamSettings } from './options.js'
import { attempt, EOF, OpenStream, outputStreams, type Stream } from './stream.js'

function openStream(device: Device, extras: DeviceExtras, settings: StreamSettings): Stream {
  const stream = new OpenStream(device, extras, settings)
  if (device.write !== undefined) registerOutput(stream)
  return stream
}

/** Opens a file. The modes are C's: `r`, `w`, `a`, `r+`, `w+`, `a+`, with glibc's letters. Throws as `node:fs` does. */
export function fopen(path: string | URL, mode = 'r', options: StreamOptions = {}): Stream {
  const access = parseMode(mode)
  const name = typeof path === 'string' || isBytes(path) ? String(path) : fileURLToPath(path)
  // A bad option must not cost the caller a truncated file.
  const settings = resolveStreamOptions(options, access.writes, access.encoding, name)
  refuseUrl(name)
  const fd = openSync(typeof path === 'string' ? systemPath(path) : path, access.flags)
  try {
    return openStream(...fileDevice(fd, access, name), settings)
  } catch (error) {
    closeSync(fd)
    throw error
  }
}

/** Makes a stream of a descriptor, which `fclose` closes. Throws `EINVAL` if the descriptor does not allow the mode. */
export function fdopen(fd: number, mode = 'r', options: StreamOptions = {}): Stream {
  const access = parseMode(mode)
  const settings = resolveStreamOptions(options, access.writes, access.encoding)
  return openStream(...fileDevice(checkCount('fd', fd, 0), access, undefined), settings)
}

/** Reads from memory. The bytes are never changed, even by writing to what `fgetln` returns. */
export function fmemopen(bytes: Uint8Array, options: StreamOptions = {}): Stream {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array', bytes)
  return funopen(memoryDevice(bytes), options)
}

/** Makes a stream of your own functions. */
export function funopen(device: Device, options: StreamOptions = {}): Stream {
  if (typeof device?.read !== 'function' && typeof device?.write !== 'function') {
    throw mustBe('device', 'an object with a read or a write function', device)
  }
  return openStream(device, extrasOf(device), resolveStreamOptions(options, device.write !== undefined))
}

/** The stream's descriptor. A stream over memory or your own functions has none, and gives -1 and `'EBADF'`. */
export function fileno(fp: Stream): number {
  const descriptorOf = ({ extras }: OpenStream): number => {
    if (extras.fd === undefined) throw codedError('EBADF', 'the stream has no descriptor')
    return extras.fd
  }
  return attempt(fp, EOF, descriptorOf, false)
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
