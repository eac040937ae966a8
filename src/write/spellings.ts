// What has been written for each character, kept so that the next one like it needs no codec, fit or policy.
import type { ByteBuilder } from '../../encodings/shared/byte-builder.js'
import { isLowSurrogate, isSurrogate } from '../../encodings/shared/surrogates.js'
import { MOST_PUSHED, PACKED_BYTES, PackedRun, PackedTable } from '../../encodings/simd/encode-packed.js'
import { type Encoder, isUnicode } from './encoder.js'
import type { Rules } from './options.js'
import { isMarkAt } from './sequences.js'

/** What is written for a cluster: a character, with those after it that may change its bytes. */
interface Spelling {
  readonly bytes: Uint8Array
  /** The shift state after the bytes. */
  readonly state: number
  /** The characters that the error policy replaced or left out. */
  readonly replaced: number
}

/** How far the encoding of a text has come. */
export interface Progress {
  readonly text: string
  readonly out: ByteBuilder
  /** The first code unit that has not been written. */
  index: number
  state: number
  replaced: number
  /** Under `'list'`, an index in each cluster that was left out. */
  readonly lacking: number[] | undefined
}

/** The spellings that start in one shift state. */
interface Page {
  /** Those of one code unit that keep the state and are short. */
  readonly table: PackedTable
  readonly clusters: Map<number | string, Spelling>
}

// These bound the memory.
const MOST_PAGES = 64
const MOST_CLUSTERS = 20_000
const MOST_CLUSTER_UNITS = 8

const byCodec = new WeakMap<Encoder, Map<string, Spellings>>()

/** The spellings under some rules. While a label is watched, they have nothing that lies beyond it. */
export function spellingsFor(rules: Rules, isWatched: boolean): Spellings {
  const { codec, fit, onInvalid, smallerSet } = rules
  const key = fit + (typeof onInvalid === 'function' ? 'throw' : onInvalid) + (isWatched ? smallerSet : '')
  const known = byCodec.get(codec) ?? new Map<string, Spellings>()
  if (!known.has(key)) byCodec.set(codec, known.set(key, new Spellings(rules)))
  return known.get(key) as Spellings
}

class Spellings {
  private readonly pages = new Map<number, Page>()
  private readonly codec: Encoder
  /** A fit may take a base and its marks together. */
  private readonly joinsMarks: boolean
  private clusterCount = 0

  constructor({ codec, fit }: Rules) {
    this.codec = codec
    this.joinsMarks = fit !== 'exact' && !isUnicode(codec)
  }

  /** Writes as far as `end`, which is a window away at most, or up to a cluster that is not known. */
  replay(progress: Progress, end: number): void {
    const { text, out, lacking } = progress
    let page = this.pages.get(progress.state)
    if (page === undefined || progress.index >= end) return
    const run = new PackedRun(text, progress.index, end, out, this.codec.stateless ? page.table : undefined)
    while (page !== undefined && progress.index < end) {
      const from = progress.index
      let at = run.write(page.table, from, lacking)
      // A base belongs with its mark.
      if (this.joinsMarks && at > from && at < end && isMarkAt(text, at) && !isControl(text.charCodeAt(at - 1))) {
        run.retract(page.table, --at, lacking)
      }
      progress.index = at
      if (at === end) break
      const after = this.clusterEnd(text, at)
      const spelling = page.clusters.get(keyOf(text, at, after))
      if (spelling === undefined) break
      const { bytes, state, replaced } = spelling
      run.push(bytes)
      if (state !== progress.state) page = this.pages.get(state)
      if (replaced > 0) lacking?.push(after - 1)
      progress.index = after
      progress.state = state
      progress.replaced += replaced
    }
    run.flush()
    progress.replaced += run.replaced
  }

  clusterEnd(text: string, start: number): number {
    let end = start
    do {
      const first = text.codePointAt(end) as number
      end += first > 0xffff ? 2 : 1
      if (!this.joinsMarks || isControl(first)) continue
      while (end < text.length && isMarkAt(text, end)) end += (text.codePointAt(end) as number) > 0xffff ? 2 : 1
    } while (end < text.length && this.codec.joinsNext?.(text.slice(start, end)))
    return end
  }

  /** Keeps what was written for a cluster in the shift state `before`. */
  remember(cluster: string, before: number, { bytes, state, replaced }: Spelling): void {
    if (cluster.length > MOST_CLUSTER_UNITS || bytes.length > MOST_PUSHED || this.codec.joinsNext?.(cluster)) return
    if (this.clusterCount === MOST_CLUSTERS) {
      this.pages.clear()
      this.clusterCount = 0
    }
    if (!this.pages.has(before) && this.pages.size < MOST_PAGES) {
      this.pages.set(before, { table: new PackedTable(keepsAscii(this.codec)), clusters: new Map() })
    }
    const page = this.pages.get(before)
    if (page === undefined) return
    if (state === before && bytes.length <= PACKED_BYTES && this.standsAlone(cluster)) {
      page.table.set(cluster.charCodeAt(0), bytes, replaced)
    } else {
      page.clusters.set(keyOf(cluster, 0, cluster.length), { bytes: Uint8Array.from(bytes), state, replaced })
      this.clusterCount++
    }
  }

  /** Whether a cluster is one code unit that is neither a mark nor the start of a pair. */
  private standsAlone(cluster: string): boolean {
    const unit = cluster.charCodeAt(0)
    return (
      cluster.length === 1 && (isSurrogate(unit) ? isLowSurrogate(unit) : !(this.joinsMarks && isMarkAt(cluster, 0)))
    )
  }
}

function keepsAscii(codec: Encoder): boolean {
  if (!codec.stateless) return false
  const ascii = Array.from({ length: 0x80 }, (_, unit) => String.fromCharCode(unit))
  const { bytes } = codec.encode(ascii.join(''), 0, false)
  return bytes.length === ascii.length && bytes.every((byte, unit) => byte === unit && !codec.joinsNext?.(ascii[unit]))
}

function isControl(unit: number): boolean {
  return unit < 0x20 || (unit >= 0x7f && unit < 0xa0)
}

/** A number is found sooner than a string. Two code units that start with a NUL are never one cluster. */
function keyOf(text: string, start: number, end: number): number | string {
  if (end - start > 2) return text.slice(start, end)
  return end - start === 1 ? text.charCodeAt(start) : (text.charCodeAt(start) << 16) | text.charCodeAt(start + 1)
}
