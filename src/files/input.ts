import type { FileHandle } from 'node:fs/promises'
import { deferred } from '../../encodings/platform/index.js'
import { checkCount, invalidArgument } from '../errors/checks.js'
import { codeOf } from '../errors/coded-error.js'
import { createDriver } from '../lines/create-driver.js'
import type { Driver, Filler } from '../lines/driver.js'
import { type ByteSource, cannotWait, has, type Input, ready, recognise, type SyncByteSource } from '../lines/input.js'
import type { LineSettings } from '../lines/options.js'
import type { Source, SourceUse } from '../sources/source.js'
import type { Task } from '../sources/task.js'
import { borrowDescriptor, type Descriptor, openPath } from './file-source.js'
import { type LogFiles, logFiles } from './log-files.js'
import { type NodeStream, nodeStreamSource } from './node-stream-source.js'
import { unpack } from './unpack.js'
import { pathOf } from './url-as-path.js'

const follower = deferred(() => import('./follow/follower.js'))

/** A path or file URL, a descriptor, the files of a log, bytes, or an iterable of chunks. */
export type SyncLineSource = string | URL | number | LogFiles | SyncByteSource

/** All that `readLinesSync` takes, and a `FileHandle`, a stream of either kind, a `Blob` or a `Response`. */
export type LineSource = SyncLineSource | FileHandle | ByteSource

/** The driver of any source that Node reads. Nothing is opened or read yet. */
export function createNodeDriver(source: unknown, settings: LineSettings, async: boolean): Driver {
  const patterns = (source as Partial<LogFiles> | undefined)?.logFiles
  if (patterns === undefined) return createDriver(recogniseInNode(source, async), settings, async)
  if (settings.to !== Infinity) throw invalidArgument('to is an offset in one file, so it cannot be used with logFiles')
  // The follower goes from file to file even if it is not to wait for more.
  const log = { patterns: logFiles(patterns).logFiles }
  const follow = (): Filler => new (follower().Follower)(log, settings, async)
  return createDriver(
    { ...recogniseInNode([], async), name: log.patterns[0], follow },
    { ...settings, follow: 'once' },
    async,
  )
}

/** Recognises Node's own sources, and then those that every platform has. */
export function recogniseInNode(value: unknown, async: boolean): Input {
  const input = recogniseKind(value, async)
  return async ? { ...input, unpack } : input
}

function recogniseKind(value: unknown, async: boolean): Input {
  if (typeof value === 'string') return pathInput(value)
  if (isUrl(value)) return pathInput(pathOf(value))
  if (typeof value === 'number') return descriptorInput({ fd: checkCount('a descriptor', value, 0) })
  const isHandle = has(value, 'readFile') && 'fd' in value
  const isStream = has(value, Symbol.asyncIterator) && has(value, 'on') && has(value, 'destroy')
  if (!isHandle && !isStream) return recognise(value, async, 'a path, a descriptor, ')
  if (!async) throw cannotWait()
  return isHandle ? descriptorInput(value as Descriptor) : streamInput(value as NodeStream)
}

/** True also for one from another realm. */
export function isUrl(value: unknown): value is URL {
  return Object.prototype.toString.call(value) === '[object URL]'
}

function pathInput(path: string): Input {
  const input: Input = {
    name: path,
    open: (_seeks, use) => (path.includes('*') ? openStarred(path, use) : openPath(path, use)),
    follow: (settings, async) => new (follower().Follower)({ input, path }, settings, async),
  }
  return input
}

function* openStarred(path: string, use: SourceUse): Task<Source> {
  try {
    return yield* openPath(path, use)
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error
    const advice = `a path is not a pattern; to read all the files of a log, use logFiles('${path}')`
    throw Object.assign(error as Error, { message: `${(error as Error).message}; ${advice}` })
  }
}

function descriptorInput(descriptor: Descriptor): Input {
  const input: Input = {
    open: (seeks, use) => borrowDescriptor(descriptor, seeks, use),
    follow: (settings, async) => new (follower().Follower)({ input }, settings, async),
  }
  return input
}

function streamInput(stream: NodeStream): Input {
  const { path, close, statusCode } = stream as { path?: unknown; close?: unknown; statusCode?: unknown }
  const input = ready(nodeStreamSource(stream), typeof path === 'string' && close ? path : undefined)
  if (typeof statusCode !== 'number' || statusCode < 300) return input
  return {
    ...input,
    open(seeks, use) {
      const problem = `the response has the status ${statusCode}; to read it anyway, pass Readable.from(response)`
      use.warnings?.report('WARN_STATUS', problem)
      return input.open(seeks, use)
    },
  }
}
