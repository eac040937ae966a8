// The first step of following: it looks at directories, and returns plain data. In the middle of a rotation any path may
// be missing, so nothing here fails for that.

import {
  accessSync,
  type BigIntStats,
  constants,
  type Dirent,
  promises,
  readdirSync,
  readlinkSync,
  realpathSync,
  stat,
  statSync,
} from 'node:fs'
import { basename, dirname, isAbsolute, join, parse, resolve, sep } from 'node:path'
import { deferred } from '../../../encodings/platform/index.js'
import { codeOf } from '../../errors/coded-error.js'
import { done, perform, type Task } from '../../sources/task.js'
import { DATES_DIRECTORIES, IS_LINUX, IS_WINDOWS, KEEPS_CREATION } from '../system.js'
import { type FileInfo, type Listing, SECOND } from './listing.js'
import { rotatedNames } from './members.js'
import { areDates, compareNames, isHistory, isSibling, isTemporary, masked, unpackName } from './names.js'
import { folded, inOtherCase, spellingOf } from './spelling.js'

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

/** A name in a directory. */
interface Entry {
  readonly name: string
  readonly kind: Pick<Dirent, 'isFile' | 'isDirectory'>
}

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
  private readonly logNames = (): string[] => [this.path, ...this.aliases.slice(1)].map((path) => basename(path))
  private readonly rotated = new DirectoryCache(this.logNames)
  private readonly nearby = new DirectoryCache(this.logNames)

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
      const entries = yield* this.rotated.spell(directory, yield* entriesOf(directory))
      for (const file of yield* lookAtAll(namedIn(directory, entries))) files.push(file)
    }
    return withSureTimes(files)
  }

  /** The files that a logger might go on to from this one. */
  *siblingsOf(path: string): Task<Named[]> {
    let named: Named[] = []
    for (const directory of yield* this.foldersLike(dirname(path)))
      named = named.concat(yield* this.siblingsIn(directory, path))
    return named
  }

  /** The directory, and some whose paths differ from it only in a date. */
  private *foldersLike(directory: string): Task<string[]> {
    const { root } = parse(directory)
    const steps = directory.slice(root.length).split(IS_WINDOWS ? /[\\/]/ : '/')
    const dates = areDates(steps)
    if (!dates.includes(true)) return [directory]
    let folders = [root || '.']
    for (const [index, step] of steps.entries()) {
      const parents = folders
      folders = parents.map((parent) => join(parent, step))
      if (!dates[index]) continue
      const [own] = folders
      let alike: Named[] = []
      for (const parent of parents) {
        const { files } = yield* this.nearby.choose(parent, step, (entries) => ({
          files: nearest(
            namedIn(parent, entries, (name) => folded(masked(name)) === folded(masked(step))),
            own,
          ),
        }))
        alike = alike.concat(files)
      }
      folders = [...new Set([own, ...nearest(alike, own).map(({ path }) => path)])]
    }
    return folders
  }

  private *siblingsIn(directory: string, path: string): Task<readonly Named[]> {
    const own = basename(path)
    const isWanted = (name: string): boolean =>
      name === own ? join(directory, name) !== join(path) : isSibling(name, own)
    const choice = yield* this.nearby.choose(directory, path, (entries) => {
      const shapes = new Map<string, Named[]>()
      for (const file of namedIn(directory, entries, isWanted)) {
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
    const files = withSureTimes(yield* lookAtAll(this.named))
    const found = new Set(files.map(({ path }) => path))
    const problems: string[] = []
    for (const { path } of this.named.filter((one) => !one.isOtherForm && !found.has(one.path))) {
      const reason = yield* whyBarred(path)
      if (reason) problems.push(`${path} cannot be read (${reason}), so any lines in it are left out`)
    }
    return { files, problems }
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
        const choice = yield* pattern.cache.choose(directory, '', (entries, ignoresCase) =>
          this.chooseIn(directory, entries, pattern, ignoresCase),
        )
        for (const file of choice.files) if (!file.isOtherForm || !named.has(file.path)) named.set(file.path, file)
        for (const next of choice.directories ?? []) directories.push(next)
      }
      this.directories = this.directories.concat(directories)
    }
    return [...named.values()]
  }

  private chooseIn(directory: string, entries: readonly Entry[], pattern: Pattern, ignoresCase: boolean): Choice {
    const matches = pattern.matcherIn(directory, ignoresCase)
    const exclusions = this.excluded.map((one) => one.matcherIn(directory, ignoresCase))
    if (entries.length === 0) {
      // The directory may only seem empty, so it stands for its files until `list` has found out.
      const [sample, path] = [pattern.restIn(directory), join(directory, sep)]
      const mayMatch = matches(sample) && !exclusions.some((excludes) => excludes(sample))
      return { files: mayMatch ? [{ path, plainPath: path }] : [] }
    }
    const isLog = (name: string): boolean => (pattern.wantsTemporary || !isTemporary(name)) && !isHistory(name, entries)
    const leaves = entries.filter(({ kind }) => !kind.isDirectory())
    const all = namedIn(directory, leaves, isLog).filter(
      ({ path }) => !exclusions.some((excludes) => excludes(basename(path))),
    )
    const matched = new Set(all.filter(({ path }) => matches(basename(path))).map(({ plainPath }) => plainPath))
    const files = all.flatMap((file) => {
      if (matched.has(file.plainPath)) return [file]
      const name = basename(file.plainPath)
      return this.takesOtherForms && (matches(name) || matches(`${name}.gz`)) ? [{ ...file, isOtherForm: true }] : []
    })
    const inner = entries.filter(({ name, kind }) => !kind.isFile() && pattern.mayEnter(join(directory, name), kind))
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
  readonly cache = new DirectoryCache(() => [])
  private readonly parts: readonly string[]
  private readonly glob: string

  constructor(text: string) {
    // A root such as \\?\C:\ holds no wildcard.
    const root = IS_WINDOWS ? parse(text).root.replace(/^\\$/, '') : ''
    const parts = (IS_WINDOWS ? withSlashes(text.slice(root.length)) : text).split('/')
    const first = parts.findIndex((part) => WILDCARD.test(part))
    const plain = parts.splice(0, first < 0 ? parts.length - 1 : first)
    this.base = root + plain.map((part) => `${part.replace(/\\(.)/g, '$1')}/`).join('') || '.'
    this.parts = parts
    this.wantsTemporary = isTemporary(parts[parts.length - 1])
    // Outside an extended glob, parentheses are part of a name.
    const glob = /[+@!*?]\(/.test(text) ? parts.join('/') : parts.join('/').replace(/(?<!\\)[()]/g, '\\$&')
    this.glob = glob || '*'
  }

  /** Tests the names in a directory. */
  matcherIn(directory: string, ignoresCase: boolean): (name: string) => boolean {
    const spell = ignoresCase ? folded : String
    const start = this.stepsTo(directory, spell)
      ?.map((step) => `${step}/`)
      .join('')
    const glob = ignoresCase ? this.glob.normalize() : this.glob
    const isMatch = (picomatch() as unknown as Picomatch)(glob, { nonegate: true, nocase: ignoresCase })
    return (name) => start !== undefined && isMatch(ignoresCase ? (start + name).normalize() : start + name)
  }

  /** The part of the pattern that is left for a directory. Its own text serves as a name that it matches. */
  restIn(directory: string): string {
    const depth = this.glob.includes('**') ? -1 : this.stepsTo(directory, String)?.length
    return this.parts.slice(depth).join('/')
  }

  /** `**` follows no symbolic link, as one might lead in a circle. */
  mayEnter(directory: string, kind: Entry['kind']): boolean {
    const depth = this.stepsTo(directory, String)?.length ?? 0
    return this.parts.some((part) => part.includes('**')) ? kind.isDirectory() : depth < this.parts.length
  }

  private stepsTo(directory: string, spell: (name: string) => string): string[] | undefined {
    const [base, inner] = [this.base, directory].map((path) => resolve(path).split(sep).filter(Boolean))
    return base.every((step, index) => spell(step) === spell(inner[index] ?? '')) ? inner.slice(base.length) : undefined
  }
}

/** On Windows a backslash is a separator, unless it comes before each bracket of a pair, as in `\[1\]`, or before a first `!`. */
function withSlashes(pattern: string): string {
  return pattern.replace(/\\(?![\]})]|[[{(][^\]})]*(?:\\[\]})]|$))(?!(?<=^.)!)/g, '/')
}

/** Remembers what was chosen from each directory, so that one is listed again only when it has changed. */
class DirectoryCache {
  private readonly known = new Map<string, { readonly stamp: string | undefined; readonly choice: Choice }>()
  /** Whether each directory ignores the case of names, once that has been seen. */
  private readonly cases = new Map<string, boolean>()
  private readonly logNames: () => readonly string[]

  constructor(logNames: () => readonly string[]) {
    this.logNames = logNames
  }

  /** `key` stands for all that `choose` depends on besides the entries. */
  *choose(
    directory: string,
    key: string,
    choose: (entries: readonly Entry[], ignoresCase: boolean) => Choice,
  ): Task<Choice> {
    const started = Date.now()
    const listed = DATES_DIRECTORIES ? undefined : yield* entriesOf(directory)
    const found = listed ? undefined : yield* look(directory)
    const state =
      listed?.map(({ name }) => `/${name}`).join('') ?? (found && `${found.inode} ${found.modified} ${found.changed}`)
    const stamp = state && `${state} ${key}`
    const known = this.known.get(directory)
    if (stamp !== undefined && known?.stamp === stamp) return known.choice
    const entries = yield* this.spell(directory, listed ?? (yield* entriesOf(directory)))
    const choice = choose(entries, this.ignoresCase(directory))
    this.known.set(directory, { stamp: listed || (found && isSettled(found, started)) ? stamp : undefined, choice })
    return choice
  }

  /** The entries, spelt as the log is if the directory ignores case. */
  *spell(directory: string, entries: readonly Dirent[]): Task<Entry[]> {
    const ignores = this.cases.get(directory) ?? (yield* findWhetherIgnoresCase(directory, entries))
    if (ignores !== undefined) this.cases.set(directory, ignores)
    const spell = this.ignoresCase(directory) ? spellingOf(this.logNames()) : String
    return entries.map((kind) => ({ name: spell(kind.name), kind }))
  }

  private ignoresCase(directory: string): boolean {
    return this.cases.get(directory) ?? !IS_LINUX
  }
}

/** Tries a name in the other case. `undefined` if no name can tell, or if a rotation takes each away meanwhile. */
function* findWhetherIgnoresCase(directory: string, entries: readonly Dirent[]): Task<boolean | undefined> {
  for (const { name } of entries) {
    const other = inOtherCase(name)
    const before = other === undefined ? undefined : yield* look(join(directory, name))
    if (other === undefined || before === undefined) continue
    if (entries.some((entry) => entry.name === other)) return false
    if (yield* look(join(directory, other))) return true
    if (before.inode === (yield* look(join(directory, name)))?.inode) return false
  }
  return undefined
}

/** Whether any change after `time`, in ms since 1970, must give the file other times than these. */
export function isSettled({ changed }: FileInfo, time: number): boolean {
  return Math.abs(time * 1000 - changed) > (changed % SECOND === 0 ? 2 * SECOND : CLOCK_TICK)
}

export function isSameNames(a: readonly Named[], b: readonly Named[]): boolean {
  return a.length === b.length && a.every(({ path }, index) => path === b[index].path)
}

function namedIn(directory: string, entries: readonly Entry[], wants = (_plainName: string) => true): Named[] {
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
    isCreatedSure: KEEPS_CREATION && created > 0 && created !== changed,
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

/** Why a path that was listed cannot be read, unless it has just gone. Node cannot spell a name that is not UTF-8. */
function* whyBarred(path: string): Task<string | undefined> {
  try {
    yield* perform({ sync: () => accessSync(path, constants.R_OK), async: () => promises.access(path, constants.R_OK) })
    return undefined
  } catch (error) {
    if (codeOf(error) === 'EACCES') return 'EACCES'
    return codeOf(error) === 'ENOENT' && path.includes('\ufffd') ? 'its name is not UTF-8' : undefined
  }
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
    // A `..` after a link is for the system to resolve.
    next = target && (isAbsolute(target) ? target : directory + sep + target)
  }
  return aliases
}

/** The directory that an open file is in, or has been deleted from. Only Linux tells. */
export function* directoryOf(fd: number): Task<string | undefined> {
  const path = IS_LINUX ? yield* readLink(`/proc/self/fd/${fd}`) : undefined
  return path && dirname(path)
}
