// A `command` takes a process for each input, so it gets only a part of each sweep.

/** The milliseconds that an input may take on average. A slower program gets fewer inputs. */
const TIME_PER_INPUT = 8
/** A prime above the size of any sweep, so that steps of this length reach each member of a group once. */
const STRIDE = 1_000_003

/** The part of some work that a command is given: so many inputs, or as many as fit in the time for those. */
export class Ration {
  /** How many inputs there were to try. */
  private offered = 0
  private tried = 0
  private spent = 0
  private readonly name: string
  private readonly most: number

  constructor(name: string, most: number) {
    this.name = name
    this.most = most
  }

  /** For the report, if any input was left out. */
  get note(): string | undefined {
    return this.tried < this.offered ? `${this.tried} of ${this.offered} ${this.name}` : undefined
  }

  /** Does the work for one more input, if there is room. */
  spend<T>(work: () => T, otherwise: T): T {
    this.offered++
    if (!this.take()) return otherwise
    const started = performance.now()
    const result = work()
    this.spent += performance.now() - started
    return result
  }

  /** The items for which there is room. The time that the caller takes over them counts. */
  *of<T>(items: readonly T[]): Generator<T> {
    this.offered = items.length
    for (let i = 0; i < items.length && (i < this.tried || this.take()); i++) {
      const started = performance.now()
      yield items[i]
      this.spent += performance.now() - started
    }
  }

  private take(): boolean {
    const hasRoom = this.tried < this.most && this.spent < this.most * TIME_PER_INPUT
    if (hasRoom) this.tried++
    return hasRoom
  }
}

/** Orders items so that any first few are a fair sample: the groups take turns, and each gives both of its ends first. */
export function inTurns<T>(items: Iterable<T>, seed: number, groupOf: (item: T) => unknown): T[] {
  const groups = new Map<unknown, T[]>()
  for (const item of items) if (!groups.get(groupOf(item))?.push(item)) groups.set(groupOf(item), [item])
  const turns: T[][] = []
  for (const members of groups.values()) {
    const inner = members.slice(1, -1)
    const mixed = inner.map((_, i) => inner[((seed >>> 0) + i * STRIDE) % inner.length])
    for (const [turn, item] of [...new Set([members[0], members[members.length - 1], ...mixed])].entries()) {
      turns[turn] ??= []
      turns[turn].push(item)
    }
  }
  return turns.flat()
}
