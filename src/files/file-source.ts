import {
  type BigIntStats,
  close,
  closeSync,
  constants,
  fstat,
  fstatSync,
  open,
  openSync,
  read,
  readSync,
  readv,
  readvSync,
} from 'node:fs'
import { deferred } from '../../encodings/platform/index.js'
import { codeOf } from '../errors/coded-error.js'
import { readRange, type Source, type SourceUse } from '../sources/source.js'
import { awaiting, done, now, perform, sleep, type Task } from '../sources/task.js'
import { ChangeGuard, isVirtual } from './change-guard.js'
import { calling, isDirectoryError, readBlocking, waitAfter } from './descriptor.js'
import { nodeStreamSource } from './node-stream-source.js'
import { ReadAhead } from './read-ahead.js'
import { consoleAt, isUndescribed, systemPath } from './system.js'
import { refuseUrl } from './url-as-path.js'

const stamps = deferred(() => import('./file-stamp.js'))

/** A descriptor, or a `FileHandle`, whose `fd` turns invalid when its owner closes it. */
export interface Descriptor {
  readonly fd: number
}

export interface FileSource extends Source {
  /** Present if the source seeks. */
  readonly descriptor?: Descriptor
}

export function statOf({ fd }: Descriptor): Task<BigIntStats> {
  return perform({
    sync: () => fstatSync(fd, { bigint: true }),
    async: () => calling<BigIntStats>((callback) => fstat(fd, { bigint: true }, callback)),
  })
}

// The generators here stand at the top level. V8 takes longer to make one in a closure than to read a small file.
function* sizeOf(file: Descriptor): Task<number> {
  return Number((yield* statOf(file)).size)
}

function* inTurn(first: Task<void>, second: Task<void>): Task<void> {
  yield* first
  yield* second
}

function closeOf(fd: number): Task<void> {
  return perform({
    sync: () => closeSync(fd),
    async: () => calling((callback) => close(fd, callback)),
  })
}

function readAsync({ fd }: Descriptor, target: Uint8Array, position: number | null): Promise<number> {
  return calling((callback) => read(fd, target, 0, target.length, position, callback))
}

/** Opens a path. The source owns the descriptor. */
export function* openPath(path: string, use: SourceUse): Task<FileSource> {
  if (path.includes('://')) refuseUrl(path)
  const fd = yield* perform({
    sync: () => openSync(systemPath(path), 'r'),
    // A pipe with no writer would hold a thread of the pool, where no signal can reach it.
    async: () =>
      calling<number>((callback) => open(systemPath(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0), callback)),
  })
  try {
    const stats = yield* statOf({ fd })
    if (use.async && stats.isFIFO()) {
      const { Socket } = process.getBuiltinModule('node:net')
      return nodeStreamSource(new Socket({ fd, readable: true, writable: false }))
    }
    const source = sourceOver({ fd }, stats, path, true, use)
    const { close } = source
    source.close = close ? () => inTurn(close(), closeOf(fd)) : () => closeOf(fd)
    return source
  } catch (error) {
    yield* closeOf(fd)
    throw error
  }
}

/** Borrows a descriptor. Unless the reader `seeks`, it reads on from where the descriptor stands. */
export function* borrowDescriptor(descriptor: Descriptor, seeks: boolean, use: SourceUse): Task<FileSource> {
  try {
    return sourceOver(descriptor, yield* statOf(descriptor), undefined, seeks, use)
  } catch (error) {
    if (isUndescribed(descriptor.fd, error)) return { read: (target) => readOn(descriptor, target, true) }
    throw error
  }
}

function sourceOver(
  file: Descriptor,
  stats: BigIntStats,
  path: string | undefined,
  seeks: boolean,
  use: SourceUse,
): FileSource {
  if (stats.isDirectory()) throw isDirectoryError(path)
  if (!stats.isFile())
    return (file.fd === 0 ? keyboardSource() : undefined) ?? { read: (target) => readOn(file, target, true) }
  const plain: FileSource = {
    descriptor: file,
    read: (target, offset) =>
      perform({ sync: () => readBlocking(file.fd, target, offset), async: () => readAsync(file, target, offset) }),
    size: () => sizeOf(file),
    stamp: (size) => stamps().stampFile(plain, stats, path, size),
    checkSince: ({ file }, warnings) =>
      file ? stamps().checkStamp(plain, stats, path, file, warnings) : done(undefined),
  }
  if (!use.readsAhead || isVirtual(stats)) return seeks ? plain : { read: (target) => readOn(file, target, false) }
  const guard = new ChangeGuard(stats, plain, () => statOf(file))
  // Spreads would take longer than reading a small file does.
  return Object.assign(
    seeks
      ? Object.assign({}, plain, readsWithSeam(file, Number(stats.size), guard, use))
      : readsOnWithSeam(file, plain, guard),
    {
      fileSize: Number(stats.size),
      isIntact: (offset: number, count: number, held: () => Uint8Array) => guard.isIntact(offset, count, held, seeks),
    },
  )
}

function keyboardSource(): Source | undefined {
  const keyboard = consoleAt(0)
  return keyboard && { read: keyboard.read }
}

/** One system call takes the seam and the new bytes, so that the guard costs none. */
function readsWithSeam(file: Descriptor, size: number, guard: ChangeGuard, { async }: SourceUse): Source {
  const seamBefore = (offset: number): Uint8Array => Buffer.allocUnsafe(guard.seamLength(offset))
  // A failure after the seam, as at bytes that Windows has locked, looks like the end. A plain read tells which it is.
  const mayHideError = (seam: Uint8Array, offset: number, total: number): boolean =>
    total > 0 && total === seam.length && offset < size
  const finish = (seam: Uint8Array, target: Uint8Array, offset: number, total: number): number => {
    const count = Math.max(0, total - seam.length)
    guard.record(offset, total < seam.length ? seam.subarray(0, total) : seam, target, count)
    return count
  }
  if (!async) {
    return {
      read(target, offset) {
        const seam = seamBefore(offset)
        const readAlone = (): number => readSync(file.fd, target, 0, target.length, offset)
        const call = (): number => {
          const total = seam.length === 0 ? readAlone() : readvSync(file.fd, [seam, target], offset - seam.length)
          return mayHideError(seam, offset, total) ? total + readAlone() : total
        }
        return now(() => finish(seam, target, offset, call()))
      },
    }
  }
  const ahead = new ReadAhead(async (target, offset) => {
    const seam = seamBefore(offset)
    let total = await calling<number>((callback) => readv(file.fd, [seam, target], offset - seam.length, callback))
    if (mayHideError(seam, offset, total)) total += await readAsync(file, target, offset)
    return finish(seam, target, offset, total)
  })
  return {
    read: (target, offset) => awaiting(() => ahead.read(target, offset)),
    close: () => awaiting(() => ahead.settle()),
  }
}

/** Node cannot tell where a descriptor stands. Its seams can be found only if the first read shows that it stood at 0. */
function readsOnWithSeam(file: Descriptor, plain: Source, guard: ChangeGuard): Source {
  let stoodAtZero = false
  return {
    *read(target, offset) {
      const bytes = target.subarray(0, yield* readOn(file, target, false))
      if (offset === 0) stoodAtZero = Buffer.compare(bytes, yield* readRange(plain, 0, bytes.length)) === 0
      if (!stoodAtZero) return bytes.length
      const length = guard.seamLength(offset)
      const seam = yield* readRange(plain, offset - length, length)
      guard.record(offset, seam, bytes, bytes.length)
      return bytes.length
    },
  }
}

function* readOn(file: Descriptor, target: Uint8Array, mayBlock: boolean): Task<number> {
  for (let attempt = 0; ; attempt++) {
    try {
      return yield* perform({
        sync: () => readBlocking(file.fd, target, null),
        async: () => readAsync(file, target, null),
        abandon: mayBlock ? () => {} : undefined,
      })
    } catch (error) {
      if (codeOf(error) === 'EOF') return 0
      yield* sleep(waitAfter(error, attempt))
    }
  }
}
