import type { FileHandle } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { deferred } from '../../encodings/platform/index.js'
import { checkCount } from '../errors/checks.js'
import { type ByteSource, cannotWait, has, type Input, ready, recognise, type SyncByteSource } from '../lines/input.js'
import { borrowDescriptor, type Descriptor, openPath } from './file-source.js'
import { type NodeStream, nodeStreamSource } from './node-stream-source.js'
import { unpack } from './unpack.js'

const follower = deferred(() => import('./follow/follower.js'))

/** A path or file URL, a descriptor, bytes, or an iterable of chunks. */
export type SyncLineSource = string | URL | number | SyncByteSource

/** All that `readLinesSync` takes, and a `FileHandle`, a stream of either kind, a `Blob` or a `Response`. */
export type LineSource = SyncLineSource | FileHandle | ByteSource

/** Recognises Node's own sources, and then those that every platform has. */
export function recogniseInNode(value: unknown, async: boolean): Input {
  const input = recogniseKind(value, async)
  return async ? { ...input, unpack } : input
}

function recogniseKind(value: unknown, async: boolean): Input {
  if (typeof value === 'string') return pathInput(value)
  if (isUrl(value)) return pathInput(fileURLToPath(value.href))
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
    open: (_seeks, use) => openPath(path, use),
    follow: (settings, async) => new (follower().Follower)(input, path, settings, async),
  }
  return input
}

function descriptorInput(descriptor: Descriptor): Input {
  const input: Input = {
    open: (seeks, use) => borrowDescriptor(descriptor, seeks, use),
    follow: (settings, async) => new (follower().Follower)(input, undefined, settings, async),
  }
  return input
}

function streamInput(stream: NodeStream): Input {
  const { path, close } = stream as { path?: unknown; close?: unknown }
  return ready(nodeStreamSource(stream), typeof path === 'string' && close ? path : undefined)
}
