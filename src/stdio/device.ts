import type { Codec } from '../../encodings/codec.js'
import { isCount, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'

/** Seek from the start. */
export const SEEK_SET = 0
/** Seek from the present position. */
export const SEEK_CUR = 1
/** Seek from the end. */
export const SEEK_END = 2

export type Whence = typeof SEEK_SET | typeof SEEK_CUR | typeof SEEK_END

/**
 * What a stream reads from and writes to. The functions that it has decide what the stream can do. They fail by
 * throwing an error with a `code`.
 */
export interface Device {
  /** Fills the start of `target`, and returns how many bytes that was. 0 is the end. `target` is used again. */
  read?(target: Uint8Array): number
  /** Returns how many of the bytes it took. It may keep them, as the stream never changes them. */
  write?(bytes: Uint8Array): number
  /** Returns the new offset from the start. */
  seek?(offset: number, whence: Whence): number
  close?(): void
}

/** What a stream knows of a device besides its functions. */
export interface DeviceExtras {
  readonly fd?: number
  readonly path?: string
  /** Every write goes to the end. */
  readonly appends?: boolean
  /** Others may use the descriptor too. */
  readonly isInherited?: boolean
  readonly isTerminal?: boolean
  /** Present if the device takes only UTF-8, as a console of Windows does. Gives a converter for the pieces of a text. */
  readonly toUtf8?: (codec: Codec) => (bytes: Uint8Array) => Uint8Array
  /** `write` may keep its bytes, so it gets a copy. */
  readonly keepsBytes?: boolean
  /** Makes written bytes durable. */
  sync?(): void
  /** As `read`, but at an offset and without moving. */
  readAt?(target: Uint8Array, offset: number): number
}

/** A count outside the range would lose or repeat bytes, or loop for ever. */
export function checkDeviceCount(action: string, count: number, least: number, most: number): number {
  if (isCount(count) && count >= least && count <= most) return count
  throw codedError('EIO', `the device's ${action} returned ${show(count)}, not a count from ${least} to ${most}`)
}

export function seekDevice(device: Device, offset: number, whence: Whence): number {
  return checkDeviceCount('seek', device.seek?.(offset, whence) as number, 0, Number.MAX_SAFE_INTEGER)
}

/** The target of a seek on a device that knows its own position and size. */
export function seekTarget(offset: number, whence: Whence, position: number, size: () => number): number {
  const target = offset + (whence === SEEK_SET ? 0 : whence === SEEK_CUR ? position : size())
  if (target < 0) throw codedError('EINVAL', `cannot seek to ${target}, which is before the start`)
  return target
}
