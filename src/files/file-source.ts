import { type BigIntStats, close, closeSync, constants, fstat, fstatSync, open, openSync, read } from 'node:fs'
import { codeOf } from '../errors/coded-error.js'
import type { Source, SourceUse } from '../lines/source.js'
import { done, perform, sleep, type Task } from '../lines/task.js'
import { isDirectoryError, readBlocking, waitAfter } from './descriptor.js'
import { nodeStreamSource } from './node-stream-source.js'

type Callback<T> = (error: Error | null, value: T) => void

function promised<T>(call: (callback: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => call((error, value) => (error ? reject(error) : resolve(value))))
}

/** A descriptor, or a `FileHandle`, whose `fd` turns invalid when its owner closes it. */
export interface Descriptor {
  readonly fd: number
}

export interface FileSource extends Source {
  /** The inode number, if the source seeks. */
  readonly inode?: string
  /** Present if the source seeks. */
  readonly descriptor?: Descriptor
}

export function statOf({ fd }: Descriptor): Task<BigIntStats> {
  return perform({
    sync: () => fstatSync(fd, { bigint: true }),
    async: () => promised<BigIntStats>((callback) => fstat(fd, { bigint: true }, callback)),
  })
}

function closeOf(fd: number): Task<void> {
  return perform({
    sync: () => closeSync(fd),
    async: () => promised<void>((callback) => close(fd, (error) => callback(error))),
  })
}

function readAsync({ fd }: Descriptor, target: Uint8Array, position: number | null): Promise<number> {
  return promised((callback) => read(fd, target, 0, target.length, position, callback))
}

/** Opens a path. The source owns the descriptor. */
export function* openPath(path: string, use: SourceUse): Task<FileSource> {
  const fd = yield* perform({
    sync: () => openSync(path, 'r'),
    // A pipe with no writer would hold a thread of the pool, where no signal can reach it.
    async: () => promised<number>((callback) => open(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0), callback)),
  })
  try {
    const stats = yield* statOf({ fd })
    if (use.async && stats.isFIFO()) {
      const { Socket } = process.getBuiltinModule('node:net')
      return nodeStreamSource(new Socket({ fd, readable: true, writable: false }))
    }
    const source = sourceOver({ fd }, stats, path, true, use)
    return {
      ...source,
      *close() {
        yield* source.close?.() ?? []
        yield* closeOf(fd)
      },
    }
  } catch (error) {
    yield* closeOf(fd)
    throw error
  }
}

/** Borrows a descriptor. Unless the reader `seeks`, it reads on from where the descriptor stands. */
export function* borrowDescriptor(descriptor: Descriptor, seeks: boolean, use: SourceUse): Task<FileSource> {
  return sourceOver(descriptor, yield* statOf(descriptor), undefined, seeks, use)
}

function sourceOver(
  file: Descriptor,
  stats: BigIntStats,
  path: string | undefined,
  seeks: boolean,
  use: SourceUse,
): FileSource {
  if (stats.isDirectory()) throw isDirectoryError(path)
  if (!stats.isFile() || !seeks) return { read: (target) => readOn(file, target, !stats.isFile()) }
  const ahead = use.async && use.readsAhead ? new ReadAhead(file) : undefined
  return {
    inode: String(stats.ino),
    descriptor: file,
    read: (target, offset) =>
      perform({
        sync: () => readBlocking(file.fd, target, offset),
        async: () => ahead?.read(target, offset) ?? readAsync(file, target, offset),
      }),
    *size() {
      return Number((yield* statOf(file)).size)
    },
    close: () => (ahead ? perform({ sync() {}, async: () => ahead.settle() }) : done(undefined)),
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

/** Keeps one read under way while the last one is being decoded. */
class ReadAhead {
  private spare: Uint8Array = new Uint8Array(0)
  private next: { readonly offset: number; readonly count: Promise<number> } | undefined
  private readonly file: Descriptor

  constructor(file: Descriptor) {
    this.file = file
  }

  async read(target: Uint8Array, offset: number): Promise<number> {
    const { next } = this
    this.next = undefined
    let count = (await next?.count) ?? 0
    if (count > 0 && next?.offset === offset && count <= target.length) target.set(this.spare.subarray(0, count))
    else count = await readAsync(this.file, target, offset)
    if (count === target.length) {
      if (this.spare.length !== count) this.spare = Buffer.allocUnsafeSlow(count)
      // A failure counts as no bytes, so the read is repeated when it is due, and reports the failure then.
      this.next = { offset: offset + count, count: readAsync(this.file, this.spare, offset + count).catch(() => 0) }
    }
    return count
  }

  async settle(): Promise<void> {
    await this.next?.count
  }
}
