// What is loaded on first use. Node does that at once, as the build makes each `import()` here a `require()`. The web has
// to wait, so there a first use throws, and whoever can wait loads the part and tries again.

/** The call that loads a part ahead of its use: `loadEncoding` with any label, with `'auto'`, or with `//TRANSLIT`. */
export type Group = 'encoding' | 'auto' | 'translit'

/** Gives the module. `label` is the encoding that it is wanted for, to be named if it has yet to be loaded. */
export type Deferred<T> = (label?: string) => T

const ADVICE: Record<Group, string> = {
  encoding: "await loadEncoding(label) first, or loadEncoding('auto') for detection",
  auto: "await loadEncoding('auto') first",
  translit: "await loadEncoding('ascii//TRANSLIT') first",
}

/** A use of a part that is still on its way. It is thrown on the web only, and no `catch` may swallow it. */
export class NotLoadedError extends Error {
  readonly code = 'ERR_ENCODING_NOT_LOADED'
  readonly #arrival: Promise<void>

  constructor(advice: string, arrival: Promise<void>) {
    super(`this call needs a part of fgetwln that is not loaded yet; ${advice}`)
    this.#arrival = arrival
  }

  /** Resolves when the call can be tried again, and rejects if the part cannot be fetched. */
  loaded(): Promise<void> {
    return this.#arrival
  }
}

const grouped: { readonly group: Group; readonly part: Deferred<unknown> }[] = []

/**
 * Keeps a module out of the start. Call it at the top level, with an arrow function that is just an `import()`: the build looks for
 * those words. A part that `fgetwln/web` can reach needs a `group`.
 */
export function deferred<T>(load: () => Promise<T>, group?: Group): Deferred<T> {
  let module: T | undefined
  let arrival: Promise<void> | undefined

  async function keep(loading: Promise<T>): Promise<void> {
    try {
      module = await loading
    } finally {
      arrival = undefined
    }
  }

  const part: Deferred<T> = (label) => {
    if (module !== undefined) return module
    if (arrival === undefined) {
      const loading: T | Promise<T> = load() as T | Promise<T>
      if (typeof (loading as Promise<T>).then !== 'function') {
        module = loading as T
        return module
      }
      arrival = keep(loading as Promise<T>)
      // A synchronous caller never asks how it went.
      arrival.catch(() => {})
    }
    const advice = label === undefined ? ADVICE[group ?? 'encoding'] : `await loadEncoding('${label}') first`
    throw new NotLoadedError(advice, arrival)
  }
  if (group !== undefined) grouped.push({ group, part })
  return part
}

/** Calls `use` until it has every part that it needs. It must have no effect when it throws for want of one. */
export async function whenLoaded<T>(use: () => T): Promise<T> {
  for (;;) {
    try {
      return use()
    } catch (error) {
      if (!(error instanceof NotLoadedError)) throw error
      await error.loaded()
    }
  }
}

/** For what is merely faster: the result of `use`, or `undefined` while a part that it needs is on its way. */
export function ifLoaded<T>(use: () => T): T | undefined {
  try {
    return use()
  } catch (error) {
    if (error instanceof NotLoadedError) return undefined
    throw error
  }
}

/** Loads the parts of some groups, and then those that these have deferred in their turn. */
export async function loadGroups(groups: readonly Group[]): Promise<void> {
  for (let seen = 0; seen < grouped.length; ) {
    const wanted = grouped.slice(seen).filter(({ group }) => groups.includes(group))
    seen = grouped.length
    await Promise.all(wanted.map(({ part }) => whenLoaded(part)))
  }
}
