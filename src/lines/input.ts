import { deferred, whenLoaded } from '../../encodings/platform/index.js'
import { invalidArgument, isBytes, mustBe } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import {
  alreadyRead,
  asyncIterableSource,
  isArrayBuffer,
  iterableSource,
  webStreamSource,
} from '../sources/chunk-source.js'
import { bytesSource } from '../sources/memory-source.js'
import type { RangeSource } from '../sources/range-source.js'
import type { Source, SourceUse } from '../sources/source.js'
import { awaiting, done, type Task } from '../sources/task.js'
import type { Filler } from './driver.js'
import type { LineSettings } from './options.js'

const blobReading = deferred(() => import('../sources/blob-source.js'))
const rangeReading = deferred(() => import('../sources/range-source.js'))

/** Bytes, or an iterable of chunks. */
export type SyncByteSource = Uint8Array | ArrayBuffer | Iterable<Uint8Array>

/** All that `readLinesSync` takes, and a stream, a `Blob`, a `Response` or a range source. */
export type ByteSource = SyncByteSource | AsyncIterable<Uint8Array> | WebStream | Blob | Response | RangeSource

/** A web `ReadableStream`, under the types of Node or of the DOM. */
interface WebStream {
  getReader(): { read(): Promise<{ done: boolean; value?: Uint8Array }> }
}

/** What the caller passed, recognised but not yet opened. */
export interface Input {
  /** The name for messages. */
  readonly name?: string
  /** The source of an input that needs no opening. */
  readonly source?: Source
  open(seeks: boolean, use: SourceUse): Task<Source>
  /** Present for a file, which may grow. */
  follow?(settings: LineSettings, async: boolean): Filler
  /** Present where gzip can be unpacked. Gives the unpacked bytes of a source, or its own if they are not gzip. */
  unpack?(source: Source, name: string | undefined): Task<Source>
}

export function has<K extends PropertyKey>(value: unknown, key: K): value is Record<K, () => unknown> {
  return typeof (value as Record<K, unknown> | null | undefined)?.[key] === 'function'
}

export function ready(source: Source, name?: string): Input {
  return { name, source, open: () => done(source) }
}

/** Recognises the sources that every platform has. `others` names the rest, for the error. */
export function recognise(value: unknown, async: boolean, others = ''): Input {
  if (isBytes(value)) return ready(bytesSource(value))
  if (isArrayBuffer(value)) return ready(bytesSource(new Uint8Array(value)))
  const input = async || !has(value, Symbol.iterator) ? recogniseAsync(value, async) : undefined
  if (input !== undefined) return input
  if (has(value, Symbol.iterator)) return ready(iterableSource(value as Iterable<unknown>))
  const hint = has(value, 'then') ? ' (await it first)' : ''
  throw mustBe('the source', `${others}bytes or ${async ? 'a stream' : 'an iterable'} of bytes${hint}`, value)
}

function recogniseAsync(value: unknown, allowed: boolean): Input | undefined {
  let make: (() => Input) | undefined
  if (has(value, 'size') && has(value, 'read')) make = () => rangeInput(value as RangeSource)
  else if (has(value, 'getReader')) make = () => ready(webStreamSource(value as ReadableStream))
  else if (has(value, 'arrayBuffer') && 'size' in value && has(value, 'slice')) make = () => blobInput(value as Blob)
  else if (has(value, 'arrayBuffer') && 'body' in value) make = () => responseInput(value as Response)
  else if (has(value, Symbol.asyncIterator)) make = () => ready(asyncIterableSource(value as AsyncIterable<unknown>))
  if (make === undefined || allowed) return make?.()
  throw cannotWait()
}

function blobInput(blob: Blob): Input {
  const { name } = blob as { name?: unknown }
  return {
    name: typeof name === 'string' && name !== '' ? name : undefined,
    *open() {
      const { openBlob } = yield* awaiting(() => whenLoaded(blobReading))
      return yield* openBlob(blob)
    },
  }
}

function responseInput(response: Response): Input {
  const body = recognise(response.body ?? [], true)
  return {
    ...body,
    open(seeks, use) {
      const { status, ok, bodyUsed } = response
      const problem = `the Response has the status ${status}`
      if (status === 0) throw Object.assign(codedError('ERR_HTTP_STATUS', `${problem}, and no body`), { status })
      if (bodyUsed) throw alreadyRead('the body of the Response')
      if (ok === false) use.warnings?.report('WARN_STATUS', `${problem}; to read it anyway, pass its body`)
      return body.open(seeks, use)
    },
  }
}

function rangeInput(ranges: RangeSource): Input {
  const openBody = (body: unknown): Task<Source> => recognise(body, true).open(false, { async: true })
  return {
    name: ranges.name,
    *open(_seeks, use) {
      const { openRanges } = yield* awaiting(() => whenLoaded(rangeReading))
      return yield* openRanges(ranges, openBody, use)
    },
  }
}

export function cannotWait(): Error {
  return invalidArgument(
    'readLinesSync cannot wait for a stream, a FileHandle, a Blob, a Response or a range source; use readLines',
  )
}
