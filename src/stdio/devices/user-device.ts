import {
  checkDeviceCount,
  type Device,
  type DeviceExtras,
  SEEK_CUR,
  SEEK_SET,
  seekDevice,
  seekTarget,
} from '../device.js'

/** What a stream can make of the user's own functions. */
export function extrasOf(device: Device): DeviceExtras {
  const readAt = (target: Uint8Array, offset: number): number => {
    const position = seekDevice(device, 0, SEEK_CUR)
    seekDevice(device, offset, SEEK_SET)
    try {
      return checkDeviceCount('read', device.read?.(target) as number, 0, target.length)
    } finally {
      seekDevice(device, position, SEEK_SET)
    }
  }
  return { keepsBytes: true, readAt: device.read && device.seek && readAt }
}

export function memoryDevice(bytes: Uint8Array): Device {
  let position = 0
  return {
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
}
