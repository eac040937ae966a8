// What a job holds in Redis. Jobs outlive a release, so a field may be added, but none changed.

import type { Checkpoint } from '../errors/checkpoint.js'
import { invalidArgument, mustBe } from '../errors/checks.js'
import type { AsyncLineOptions } from '../lines/options.js'
import type { FilePart, SplitSource } from '../lines/seek/split-file.js'
import { httpSource } from '../sources/http/http-source.js'

/** The options that a part is read with. */
export type PartOptions = Omit<
  AsyncLineOptions,
  'from' | 'to' | 'last' | 'follow' | 'rotateWait' | 'reverse' | 'signal'
>

/** What a job returns. Each line and each bad sequence counts once, however often the job was retried. */
export interface PartResult {
  /** The lines that the handler was given. */
  readonly lines: number
  /** The bad sequences that `onInvalid` or `fallback` has dealt with. */
  readonly invalidCount: number
}

/** The handler has finished with the lines before `checkpoint`. */
export interface Done extends PartResult {
  readonly checkpoint: Checkpoint
}

/** The data of a job. */
export interface PartData extends FilePart {
  readonly source: string
  /** The index of the part, from 0. */
  readonly part: number
  readonly options: PartOptions
  readonly done?: Done
}

type Opened = string | URL | SplitSource

/** Turns the string that names a file into a source. */
export type Open = (source: string) => Opened | Promise<Opened>

export function checkOpen(open: unknown = openPathOrUrl): Open {
  if (typeof open === 'function') return open as Open
  throw mustBe('open', 'a function', open)
}

/** A reverse reader numbers its lines from 1 again at a checkpoint, so a retry would give other lines the same keys. */
export function refuseReverse(options: object): void {
  if ('reverse' in options && options.reverse) {
    throw invalidArgument('a job cannot use reverse, as a retry would renumber its lines; read the parts forwards')
  }
}

function openPathOrUrl(source: string): Opened {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(source)?.[1].toLowerCase()
  if (scheme === undefined) return source
  if (scheme === 'file') return new URL(source)
  if (scheme === 'http' || scheme === 'https') return httpSource(source)
  throw invalidArgument(`to read from ${scheme}://, give both addParts and partProcessor the option open`)
}
