import { whenLoaded } from '../../encodings/platform/index.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import type { PieceReader } from '../wide/piece-reader.js'
import type { Supply } from './supply.js'
import { awaiting, type Task } from './task.js'

/** On the web, a supply that cannot be made until its encoding has been fetched. The first `fill` waits for that. */
export class LoadingSupply implements Supply {
  private supply: Supply | undefined
  private readonly make: () => Supply
  private readonly standIn: Supply

  /** `standIn` is a supply of the same input that needs no loading. It is never filled. */
  constructor(make: () => Supply, standIn: Supply) {
    this.make = make
    this.standIn = standIn
  }

  get reader(): PieceReader {
    return (this.supply ?? this.standIn).reader
  }

  get invalidCount(): number {
    return this.supply?.invalidCount ?? 0
  }

  /** The stand-in's would name the wrong encoding, so this throws while the right one is missing. */
  checkpoint(): Checkpoint {
    return (this.supply ?? this.make()).checkpoint()
  }

  *fill(): Task<boolean> {
    if (this.supply !== undefined) return yield* this.supply.fill()
    const abandon = (): void => {}
    this.supply = yield* awaiting(() => whenLoaded(this.make), abandon)
    return true
  }

  close(): Task<void> {
    return (this.supply ?? this.standIn).close()
  }
}
