import { deferred, heapLimit, whenLoaded } from '../../../encodings/platform/index.js'
import { findArchive, SIGNATURE_BYTES } from '../../bytes/archives.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { checkCount, invalidArgument, mustBe } from '../../errors/checks.js'
import { nameOf } from '../../errors/coded-error.js'
import { warnOfIdleOptions } from '../../errors/idle-options.js'
import type { RangeSource } from '../../sources/range-source.js'
import { readRange, type Source } from '../../sources/source.js'
import { AsyncRunner, awaiting, type Task } from '../../sources/task.js'
import { passLines } from '../../wide/lines.js'
import type { Driver } from '../driver.js'
import { has, type Input, recognise } from '../input.js'
import { type AsyncLineOptions, type LineSettings, resolveLineOptions } from '../options.js'
import type { Origin, Surveyor } from './line-start.js'
import { takeFingerprint } from './resume.js'

// Deferred, or a bundler would put it in the first load, since the search for the last lines shares it.
const lineStarts = deferred(() => import('./line-start.js'))

const MOST_PARTS = 1_000_000
/** All parts are in memory at once, and the program needs room too. */
const HEAP_BYTES_PER_PART = 2048

/** The options of `splitFile`. Read the parts with the same ones. */
export interface SplitOptions
  extends Omit<AsyncLineOptions, 'follow' | 'rotateWait' | 'from' | 'to' | 'last' | 'reverse'> {
  /** How many parts to make. */
  parts: number
}

/** A share of a file, as plain JSON. Spread it into a reader's options. Its lines are numbered from 1. */
export interface FilePart {
  readonly from: Checkpoint
  readonly to: number
}

/** What can be split on every platform. */
export type SplitSource = RangeSource | Blob | Uint8Array | ArrayBuffer

/**
 * Cuts a file into `parts` parts of about equal size, so that each line is in exactly one. Some parts are empty if
 * there are too few lines. A stateless encoding is read only near the cuts, and a shifting one is read once.
 *
 * ```ts
 * for (const part of await splitFile(file, { parts: 4 })) new Worker(script).postMessage({ file, part })
 * ```
 */
export async function splitFile(source: SplitSource, options: SplitOptions): Promise<FilePart[]> {
  return splitInput(recognise(checkSplitSource(source), true), options)
}

/** Refuses a stream before anything is done to it. `others` names what else the caller takes, for the error. */
export function checkSplitSource(value: unknown, others = ''): unknown {
  if (typeof value === 'object' && (has(value, 'size') || has(value, 'slice'))) return value
  // A string may be a URL with a secret in it.
  const expected = `${others}a range source such as httpSource(url), a Blob or bytes`
  if (typeof value === 'string') throw invalidArgument(`the source of splitFile must be ${expected}, not a string`)
  throw mustBe('the source of splitFile', expected, value)
}

/** `splitFile`, for an input that has been recognised. */
export async function splitInput(input: Input, options: SplitOptions): Promise<FilePart[]> {
  const settings = { ...(await whenLoaded(() => resolveLineOptions(options))), path: input.name }
  const parts = checkCount('parts', options.parts, 1)
  const most = Math.min(MOST_PARTS, Math.floor(heapLimit() / HEAP_BYTES_PER_PART))
  if (parts > most) throw mustBe('parts', `at most ${most}${most < MOST_PARTS ? ' with this heap' : ''}`, parts)
  if (settings.from !== undefined || settings.to !== Infinity || settings.last !== undefined || settings.follow) {
    throw invalidArgument('splitFile cuts a whole file, and takes none of from, to, last and follow')
  }
  warnOfIdleOptions(settings, input.name)
  const { signal } = options
  signal?.throwIfAborted()
  const runner = new AsyncRunner()
  const abort = (): void => runner.cancel(signal?.reason)
  signal?.addEventListener('abort', abort)
  let source: Source | undefined
  try {
    source = await runner.run(input.open(true, { async: true }))
    return await runner.run(share(input, heeding(signal, source), settings, parts))
  } finally {
    signal?.removeEventListener('abort', abort)
    if (source?.close) await runner.run(source.close())
  }
}

/** A runner ends only the waits that may be endless, and a scan of a file has none. */
function heeding(signal: AbortSignal | undefined, source: Source): Source {
  return {
    ...source,
    read(target, offset) {
      signal?.throwIfAborted()
      return source.read(target, offset)
    },
  }
}

function* share(input: Input, source: Source, settings: LineSettings, parts: number): Task<FilePart[]> {
  const name = nameOf(input.name)
  if (source.size === undefined) throw invalidArgument(`splitFile needs a regular file, and ${name} is none`)
  const size = yield* source.size()
  const sizeIsTrue = (yield* endsAt(source, size)) || (yield* source.size()) > size
  if (findArchive(yield* readRange(source, 0, SIGNATURE_BYTES)) === 'gzip') {
    throw invalidArgument(`splitFile cannot cut ${name}, as gzip can be read only from its start; unpack it first`)
  }
  const { Surveyor } = yield* awaiting(() => whenLoaded(lineStarts))
  const surveyor = new Surveyor(source, settings, true)
  const origin = yield* surveyor.settle()
  if (surveyor.doubt) settings.onWarning(surveyor.doubt)
  // A file in /proc may have other bytes at each read, and a Blob with a false size cannot seek, so one part gets all.
  if (!sizeIsTrue) {
    return Array.from({ length: parts }, (_, part) => ({
      from: origin.first,
      to: part < parts - 1 ? 0 : Number.MAX_SAFE_INTEGER,
    }))
  }
  const cuts = yield* findCuts(surveyor, origin, size, parts)
  const file = source.stamp && (yield* source.stamp(size))
  const shares: FilePart[] = []
  for (let part = 0; part < parts; part++) {
    const repeats = part > 0 && cuts[part - 1] === cuts[part + 1]
    const { from, to } = repeats ? shares[part - 1] : yield* toPart(source, cuts[part], cuts[part + 1])
    shares.push({ from: { ...from, ...(file && { file }) }, to })
  }
  return shares
}

/** The start of the input, the line starts that cut it into parts of about equal size, and its end. */
function* findCuts(surveyor: Surveyor, origin: Origin, size: number, parts: number): Task<Checkpoint[]> {
  const { first, codec } = origin
  const end = { ...first, offset: size }
  const scan = surveyor.canSeek(codec) ? undefined : surveyor.driver(first)
  const cuts = [first]
  for (let part = 1; part < parts; part++) {
    const target = Math.ceil((size * part) / parts)
    const last = cuts[part - 1]
    const cut =
      last.offset >= target ? last : yield* scan ? scanTo(scan, target) : surveyor.lineStartAfter(origin, target)
    // The file may have grown since its size was taken.
    cuts.push(cut === undefined || cut.offset >= size ? end : cut)
  }
  return [...cuts, end]
}

/** Reads on to the first line start at or after `target`. `undefined` if the input ends first. */
function scanTo(driver: Driver, target: number): Task<Checkpoint | undefined> {
  return driver.pull((reader) => {
    // Working out the offset of each line is slow, and needless until the window reaches the target.
    if (reader.window.end < target) passLines(reader)
    while (reader.position().offset < target) if (driver.poll() === undefined) return undefined
    return driver.checkpoint()
  })
}

function* endsAt(source: Source, size: number): Task<boolean> {
  const start = Math.max(0, size - 1)
  return start + (yield* readRange(source, start, 2)).length === size
}

/**
 * The fingerprint of a part's end shows a file that has been replaced, and also one that has been cut short. An object's
 * size shows that, so there the fingerprint of the start will do, which costs the part's reader no request of its own.
 */
function* toPart(source: Source, start: Checkpoint, end: Checkpoint): Task<FilePart> {
  const { object } = source
  const place = object && start.offset > 0 ? start : end
  const fingerprint = place.fingerprint ?? (yield* takeFingerprint(source, place.offset))
  return { from: { ...start, line: 0, ...(fingerprint && { fingerprint }), ...(object && { object }) }, to: end.offset }
}
