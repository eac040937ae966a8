// The first step of following: it looks at directories, and returns plain data. In the middle of a rotation any path may
// be missing, so nothing here fails for that.

import {
  type BigIntStats,
  type Dirent,
  promises,
  readdirSync,
  readlinkSync,
  realpathSync,
  stat,
  statSync,
} from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { deferred } from '../../../encodings/platform/index.js'
import { codeOf } from '../../errors/coded-error.js'
import { done, perform, type Task } from '../../sources/task.js'
import { type FileInfo, type Listing, SECOND } from './listing.js'
import { rotatedNames } from './members.js'
import { compareNames, isHistory, isSibling, isTemporary, unpackName } from './names.js'

/** The build gives the package itself, which is a function, where its types tell of a default export. */
const picomatch = deferred(() => import('picomatch'))
type Picomatch = typeof import('picomatch')

const OUT_OF_REACH = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG', 'EINVAL', 'ESTALE']
/** Linux's limit. */
const MAX_LINKS = 40
/** A file's times may stay the same through changes this close together, or two seconds where they have no fraction. */
const CLOCK_TICK = SECOND / 20
/** Of more siblings of one shape than this, only the nearest and those at the ends are looked at. */
const ALL_SIBLINGS = 7
const WILDCARD = /(?<!\\)[*?[{]|[+@!]\(/

/** A file that has been chosen by its name, and has yet to be looked at. */
export type Named = Pick<FileInfo, 'path' | 'plainPath' | 'packing' | 'isOtherForm'>

interface Choice {
  readonly files: readonly Named[]
  readonly directories?: readonly string[]
}

/** Finds the files of one log. */
export interface Lister {
  /** Those that the last `list` looked in. */
  readonly directories: readonly string[]
  /** `shape` is the one that the log has been seen to go to, and `elsewhere` is one more directory to look in. */
  list(shape: string | undefined, elsewhere: string | undefined): Task<Listing>
  /** Whether the names that the last `list` chose are still the same. */
  hasSameNames(): Task<boolean>
  /** Every file in the directories of the last `list`. */
  neighbours(): Task<FileInfo[]>
}

/** Looks beside a path, and beside what it links to. */
export class PathLister implements Lister {
  readonly path: string
  private aliases: readonly string[] = []
  directories: readonly string[] = []
  private shape: string | undefined
  private named: readonly Named[] = []
  private readonly rotated = new DirectoryCache()
  private readonly nearby = new DirectoryCache()

  constructor(path: string) {
    this.path = path
  }

  /** What the path led to at the last `list`. */
  get target(): string {
    return this.aliases.at(-1) ?? this.path
  }

  *list(shape: string | undefined, elsewhere: string | undefined): Task<Listing> {
    const aliases = yield* aliasesOf(this.path)
    const live = yield* look(this.path)
    this.aliases = aliases
    this.directories = [...new Set([...aliases.map(dirname), ...(elsewhere === undefined ? [] : [elsewhere])])]
    this.shape = shape
    this.named = yield* this.choose()
    const [liveFile, ...files] = withSureTimes([live, ...(yield* lookAtAll(this.named))])
    return { aliases, live: liveFile, files: files as FileInfo[] }
  }

  *hasSameNames(): Task<boolean> {
    return isSameNames(this.named, yield* this.choose())
  }

  *neighbours(): Task<FileInfo[]> {
    const files: FileInfo[] = []
    for (const directory of this.directories) {
      for (const file of yield* lookAtAll(namedIn(directory, yield* entriesOf(directory)))) files.push(file)
    }
    return withSureTimes(files)
  }

  /** The files that a logger might go on to from this one. It is the same array for as long as the directory is the same. */
  *siblingsOf(path: string): Task<readonly Named[]> {
    const [directory, own] = [dirname(path), basename(path)]
    const choice = yield* this.nearby.choose(directory, own, (entries) => {
      const shapes = new Map<string, Named[]>()
      for (const file of namedIn(directory, entries, (name) => isSibling(name, own))) {
        const shape = basename(file.plainPath).replace(/\d+/g, '#')
        if (!shapes.get(shape)?.push(file)) shapes.set(shape, [file])
      }
      return { files: [...shapes.values()].flatMap((files) => nearest(files, path)) }
    })
    return choice.files
  }

  private *choose(): Task<Named[]> {
    const { aliases, shape } = this
    let named: Named[] = []
    for (const directory of this.directories) {
      const { files } = yield* this.rotated.choose(directory, `${shape}/${aliases.join()}`, (entries) => ({
        files: namedIn(directory, entries, rotatedNames(aliases, shape)),
      }))
      named = named.concat(files)
    }
    return named
  }
}

function nearest(files: Named[], path: string): Named[] {
  if (files.length <= ALL_SIBLINGS) return files
  files.sort((a, b) => compareNames(a.plainPath, b.plainPath))
  const later = files.filter(({ plainPath }) => compareNames(plainPath, path) > 0)
  return [...new Set([...later.slice(0, 2), files[0], files[files.length - 1]])]
}

/** Looks for the files that some patterns match. */
export class PatternLister implements Lister {
  directories: readonly string[] = []
  private readonly patterns: readonly Pattern[]
  private readonly excluded: readonly Pattern[]
  private readonly takesOtherForms: boolean
  private named: readonly Named[] = []

  /** With `takesOtherForms`, a file stays in the listing when compression gives it a name that does not match. */
  constructor(patterns: readonly string[], takesOtherForms: boolean) {
    this.patterns = patterns.filter((text) => !isExclusion(text)).map((text) => new Pattern(text))
    this.excluded = patterns.filter(isExclusion).map((text) => new Pattern(text.slice(1)))
    this.takesOtherForms = takesOtherForms
  }

  /** The directories that the search starts in. */
  get bases(): string[] {
    return this.patterns.map(({ base }) => base)
  }

  *list(): Task<Listing> {
    this.named = yield* this.choose()
    return { files: withSureTimes(yield* lookAtAll(this.named)) }
  }

  *hasSameNames(): Task<boolean> {
    return isSameNames(this.named, yield* this.choose())
  }

  neighbours(): Task<FileInfo[]> {
    return done([])
  }

  private *choose(): Task<Named[]> {
    const named = new Map<string, Named>()
    this.directories = []
    for (const pattern of this.patterns) {
      const directories = [pattern.base]
      for (const directory of directories) {
        const choice = yield* pattern.cache.choose(directory, '', (entries) =>
          this.chooseIn(directory, entries, pattern),
        )
        for (const file of choice.files) if (!file.isOtherForm || !named.has(file.path)) named.set(file.path, file)
        for (const next of choice.directories ?? []) directories.push(next)
      }
      this.directories = this.directories.concat(directories)
    }
    return [...named.values()]
  }

  private chooseIn(directory: string, entries: readonly Dirent[], pattern: Pattern): Choice {
    const matches = pattern.matcherIn(directory)
    const exclusions = this.excluded.map((one) => one.matcherIn(directory))
    const isLog = (name: string): boolean => (pattern.wantsTemporary || !isTemporary(name)) && !isHistory(name, entries)
    const all = namedIn(directory, entries, isLog).filter(
      ({ path }) => !exclusions.some((excludes) => excludes(basename(path))),
    )
    const matched = new Set(all.filter(({ path }) => matches(basename(path))).map(({ plainPath }) => plainPath))
    const files = all.flatMap((file) => {
      if (matched.has(file.plainPath)) return [file]
      const name = basename(file.plainPath)
      return this.takesOtherForms && (matches(name) || matches(`${name}.gz`)) ? [{ ...file, isOtherForm: true }] : []
    })
    const inner = entries.filter((entry) => !entry.isFile() && pattern.mayEnter(join(directory, entry.name), entry))
    return { files, directories: inner.map(({ name }) => join(directory, name)) }
  }
}

function isExclusion(pattern: string): boolean {
  return /^!(?!\()/.test(pattern)
}

/** A pattern, as the directory that has no wildcard and the glob below that. */
class Pattern {
  readonly base: string
  readonly wantsTemporary: boolean
  readonly cache = new DirectoryCache()
  private readonly parts: readonly string[]
  private readonly isMatch: (path: string) => boolean

  constructor(text: string) {
    const parts = (sep === '/' ? text : text.replace(/\\(?![[\]{}()])/g, '/')).split('/')
    const first = parts.findIndex((part) => WILDCARD.test(part))
    const plain = parts.splice(0, first < 0 ? parts.length - 1 : first)
    this.base = plain.length === 0 ? '.' : `${plain.join('/')}/`.replace(/\\(.)/g, '$1')
    this.parts = parts
    this.wantsTemporary = isTemporary(parts[parts.length - 1])
    // Outside an extended glob, parentheses are part of a name.
    const glob = /[+@!*?]\(/.test(text) ? parts.join('/') : parts.join('/').replace(/(?<!\\)[()]/g, '\\$&')
    this.isMatch = (picomatch() as unknown as Picomatch)(glob || '*', { nonegate: true })
  }

  /** Tests the names in a directory. */
  matcherIn(directory: string): (name: string) => boolean {
    const steps = this.stepsTo(directory)
    const start = steps?.map((step) => `${step}/`).join('')
    return (name) => start !== undefined && this.isMatch(start + name)
  }

  /** `**` follows no symbolic link, as one might lead in a circle. */
  mayEnter(directory: string, entry: Dirent): boolean {
    const depth = this.stepsTo(directory)?.length ?? 0
    return this.parts.some((part) => part.includes('**')) ? entry.isDirectory() : depth < this.parts.length
  }

  private stepsTo(directory: string): string[] | undefined {
    const [base, inner] = [this.base, directory].map((path) => resolve(path).split(sep).filter(Boolean))
    return base.every((step, index) => step === inner[index]) ? inner.slice(base.length) : undefined
  }
}

/** Remembers what was chosen from each directory, so that one is listed again only when it has changed. */
class DirectoryCache {
  private readonly known = new Map<string, { readonly stamp: string | undefined; readonly choice: Choice }>();

  /** `key` stands for all that `choose` depends on besides the entries. */
  *choose(directory: string, key: string, choose: (entries: readonly Dirent[]) => Choice): Task<Choice> {
    const started = Date.now()
    const found = yield* look(directory)
    const stamp = found && `${found.inode} ${found.modified} ${found.changed} ${key}`
    const known = this.known.get(directory)
    if (stamp !== undefined && known?.stamp === stamp) return known.choice
    const choice = choose(yield* entriesOf(directory))
    this.known.set(directory, { stamp: found && isSettled(found, started) ? stamp : undefined, choice })
    return choice
  }
}

/** Whether any change after `time`, in ms since 1970, must give the file other times than these. */
export function isSettled({ changed }: FileInfo, time: number): boolean {
  return Math.abs(time * 1000 - changed) > (changed % SECOND === 0 ? 2 * SECOND : CLOCK_TICK)
}

function isSameNames(a: readonly Named[], b: readonly Named[]): boolean {
  return a.length === b.length && a.every(({ path }, index) => path === b[index].path)
}

function namedIn(directory: string, entries: readonly Dirent[], wants = (_plainName: string) => true): Named[] {
  const names = entries.map(({ name }) => name)
  return names.flatMap((name) => {
    const { plain, packing } = unpackName(name, names)
    return wants(plain) ? { path: join(directory, name), plainPath: join(directory, plain), packing } : []
  })
}

/** Leaves out what is gone, and what is no regular file. */
export function* lookAtAll(named: readonly Named[]): Task<FileInfo[]> {
  const files: FileInfo[] = []
  for (const one of named) {
    const found = yield* look(one.path)
    if (found?.isFile) files.push({ ...found, ...one })
  }
  return files
}

/** One file is enough to show that the file system keeps times of creation. */
function withSureTimes<T extends FileInfo | undefined>(files: readonly T[]): T[] {
  const isCreatedSure = files.some((file) => file?.isCreatedSure)
  return files.map((file) => file && { ...file, isCreatedSure })
}

export function toFileInfo(path: string, stats: BigIntStats): FileInfo {
  const micros = (time: bigint): number => Math.max(0, Number(time / 1000n))
  const [changed, created] = [micros(stats.ctimeNs), micros(stats.birthtimeNs)]
  return {
    path,
    plainPath: path,
    inode: String(stats.ino),
    isFile: stats.isFile(),
    size: Number(stats.size),
    modified: micros(stats.mtimeNs),
    changed,
    created,
    isCreatedSure: created > 0 && created !== changed,
  }
}

/** Whether nothing has happened to the file between two looks. */
export function isUnchanged(a: FileInfo | undefined, b: FileInfo | undefined): boolean {
  return a?.inode === b?.inode && a?.size === b?.size && a?.modified === b?.modified && a?.changed === b?.changed
}

export function isOutOfReach(error: unknown): boolean {
  return OUT_OF_REACH.includes(codeOf(error) ?? '')
}

function* ask<T>(sync: () => T, async: () => Promise<T>): Task<T | undefined> {
  try {
    return yield* perform({ sync, async })
  } catch (error) {
    if (isOutOfReach(error)) return undefined
    throw error
  }
}

export function* look(path: string): Task<FileInfo | undefined> {
  const stats = yield* ask(
    () => statSync(path, { bigint: true }),
    // This is all that an idle log does, and the form with a callback takes less time.
    () =>
      new Promise<BigIntStats>((resolve, reject) =>
        stat(path, { bigint: true }, (error, found) => (error ? reject(error) : resolve(found))),
      ),
  )
  return stats && toFileInfo(path, stats)
}

function* entriesOf(directory: string): Task<Dirent[]> {
  const entries = yield* ask(
    () => readdirSync(directory, { withFileTypes: true }),
    () => promises.readdir(directory, { withFileTypes: true }),
  )
  return entries ?? []
}

function readLink(path: string): Task<string | undefined> {
  return ask(
    () => readlinkSync(path),
    () => promises.readlink(path),
  )
}

/** The path, and then each one that a symbolic link leads on to, in real directories. The last may be missing. */
function* aliasesOf(path: string): Task<string[]> {
  const aliases: string[] = []
  for (let next: string | undefined = path; next !== undefined && aliases.length < MAX_LINKS; ) {
    const given: string = dirname(next)
    const real: string | undefined = yield* ask(
      () => realpathSync.native(given),
      () => promises.realpath(given),
    )
    const directory: string = real ?? given
    const alias: string = join(directory, basename(next))
    aliases.push(alias)
    const target: string | undefined = yield* readLink(alias)
    next = target && resolve(directory, target)
  }
  return aliases
}

/** The directory that an open file is in, or has been deleted from. Only Linux tells. */
export function* directoryOf(fd: number): Task<string | undefined> {
  const path = yield* readLink(`/proc/self/fd/${fd}`)
  return path && dirname(path)
}
