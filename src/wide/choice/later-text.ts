import type { Codec } from '../../../encodings/codec.js'
import { concat } from '../../../encodings/platform/index.js'
import { isLegacy } from '../../../encodings/shared/traits.js'
import type { LineList } from '../../../encodings/simd/line-list.js'
import type { ByteWindow } from '../../bytes/window.js'
import type { Grounds } from '../../detect/detection.js'
import { detection } from '../../detect/load.js'
import type { SeenLine, Sign } from '../../detect/signs/seen-line.js'
import type { Warning, Warnings } from '../../errors/warnings.js'
import type { Settings } from '../options.js'
import { describeRival } from './rival.js'

/** A guess that rests on fewer bytes of words than this is weighed again with each line that has something new. */
const THIN_BYTES = 256
/** The latest such lines are also weighed alone. Another encoding must then lead by this many bits. */
const RECENT_LINES = 4
const HEAD_START = 10
/** After a well-founded guess, every character counts for this many bytes. Then the one in the middle of each line does. */
const CLOSE_WATCH_BYTES = 4 * 1024 * 1024

type Place = Pick<Warning, 'line' | 'offset'>

/** What is kept of a guess. */
interface Guess {
  readonly codec: Codec
  /** 1 for each code unit that has been met. */
  readonly known: Uint8Array
  /** The words so far, for as long as they are few. */
  thin: Uint8Array | undefined
  readonly plainWords: string | undefined
  recent: readonly Uint8Array[]
  metFault: boolean
  /** The guess has taken in the bytes up to here. */
  readonly seenTo: number
}

/** Gives `WARN_UNSURE` if later text speaks against a guess. Only a character that has not been met before can do so. */
export class LaterText implements Sign {
  private guess: Guess | undefined = undefined
  /** The last search, which holds for as long as the reader is before what it found. */
  private searched = { text: '', from: 0, found: -1 }
  private readonly settings: Settings
  private readonly window: ByteWindow
  private readonly warnings: Warnings

  constructor(settings: Settings, window: ByteWindow, warnings: Warnings) {
    this.settings = settings
    this.window = window
    this.warnings = warnings
  }

  /** Starts to watch a guess. One from a checkpoint has no `evidence`. */
  watch(codec: Codec, seenTo: number, evidence?: Grounds): void {
    const thin = evidence && evidence.words.length < THIN_BYTES ? evidence.words : undefined
    // In an encoding of several bytes a character, foreign text soon has a bad sequence.
    if (!isLegacy(codec) || !(thin || codec.singleByte)) return
    const known = new Uint8Array(0x10000).fill(1, 0, 0x80)
    this.guess = { codec, known, thin, plainWords: evidence?.plainWords, recent: [], metFault: false, seenTo }
    if (evidence) this.learn(this.guess, detection().readAll(codec, evidence.words).text)
  }

  get awaitsFault(): boolean {
    return this.guess?.metFault === false
  }

  stop(): void {
    this.guess = undefined
  }

  firstSuspect({ text, bounds }: LineList, first: number, limit: number): number {
    const { guess, window } = this
    if (guess === undefined || (guess.thin && window.end <= guess.seenTo)) return limit
    let entry = first
    if (isPastCloseWatch(guess, window.start)) {
      const { known } = guess
      while (entry < limit && known[text.charCodeAt((bounds[2 * entry] + bounds[2 * entry + 1]) >> 1)] === 1) entry++
      return entry
    }
    const found = this.search(guess, text, bounds[2 * first])
    if (found < 0) return limit
    while (entry < limit && bounds[2 * entry + 2] <= found) entry++
    return entry
  }

  inspect(line: SeenLine): void {
    const { guess } = this
    const { text } = line
    const index = guess === undefined ? -1 : findNovel(guess.known, text, 0)
    if (guess === undefined || index < 0) return
    const { offset, bytes } = line.locate()
    if (isPastCloseWatch(guess, offset) && guess.known[text.charCodeAt(text.length >> 1)] === 1) return

    this.weigh(guess, bytes, { line: line.number, offset })
    this.learn(guess, text)
  }

  /** The first bad sequence may be a letter of another encoding. `bytes` are those of its line, as far as its end. */
  meetFault(bytes: Uint8Array, place: Place): void {
    const { guess } = this
    if (guess === undefined || guess.metFault) return
    this.weigh(guess, bytes, place)
    guess.metFault = true
  }

  private weigh(guess: Guess, bytes: Uint8Array, place: Place): void {
    const { bytesOf, findChallenger, takeWords } = detection()
    const { codec } = guess
    const words = bytesOf(takeWords(concat([bytes, Uint8Array.of(0x0a)])))
    const recent = [...guess.recent, words].slice(-RECENT_LINES)
    const all = guess.thin && concat([guess.thin, words])
    const hints = { candidates: this.settings.candidates, head: this.window.head, plainWords: guess.plainWords }
    const rival =
      findChallenger(concat(recent), codec, hints, HEAD_START) ?? (all && findChallenger(all, codec, hints, 0))
    if (rival !== undefined) {
      const problem = `${codec.name} was guessed from earlier text, and this line speaks against it`
      this.warnings.report('WARN_UNSURE', `${problem}: ${describeRival(rival)}`, place)
    }
    guess.recent = recent
    guess.thin = all && all.length < THIN_BYTES ? all : undefined
    if (rival !== undefined || !(guess.thin || codec.singleByte)) this.stop()
  }

  private learn({ known }: Guess, text: string): void {
    for (let index = 0; index < text.length; index++) known[text.charCodeAt(index)] = 1
    this.searched = { text: '', from: 0, found: -1 }
  }

  private search({ known }: Guess, text: string, from: number): number {
    const { searched } = this
    const holds = searched.from <= from && (searched.found < 0 || searched.found >= from) && searched.text === text
    if (!holds) this.searched = { text, from, found: findNovel(known, text, from) }
    return this.searched.found
  }
}

/** The index of the first code unit from `from` on that has not been met, or -1. */
function findNovel(known: Uint8Array, text: string, from: number): number {
  for (let index = from; index < text.length; index++) if (known[text.charCodeAt(index)] === 0) return index
  return -1
}

function isPastCloseWatch({ thin, seenTo }: Guess, offset: number): boolean {
  return thin === undefined && offset > seenTo + CLOSE_WATCH_BYTES
}
