// What has been written for each character, kept so that the next one like it needs no codec, fit or policy.
import type { ByteBuilder } from '../../encodings/shared/byte-builder.js'
import { isLowSurrogate, isSurrogate } from '../../encodings/shared/surrogates.js'
import { type Encoder, isUnicode } from './encoder.js'
import type { Rules } from './options.js'
import { isMarkAt } from './sequences.js'

/** What is written for a cluster: a character, with those after it that may change its bytes. */
export interface Spelling {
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
  readonly lacking: number[]
}

/** The spellings that start in one shift state. */
interface Page {
  /** Those of one code unit that keep the state and are short, packed as below; or 0. */
  readonly units: Int32Array
  readonly clusters: Map<number | string, Spelling>
}

// A packed spelling has its bytes in the low three bytes, and then these fields.
const PACKED_BYTES = 3
const LENGTH_SHIFT = 24
const REPLACED_SHIFT = 26
const KNOWN = 1 << 27

/** The most code units that one call of `replay` takes. */
export const WINDOW_UNITS = 8192
// These bound the memory.
const MOST_PAGES = 64
const MOST_CLUSTERS = 20_000
const MOST_CLUSTER_UNITS = 8
const MOST_BYTES = 64

/** A window's bytes gather here. Once it is half full it is emptied, so a run of packed spellings always fits. */
const HALF = PACKED_BYTES * WINDOW_UNITS + 2 * MOST_BYTES
const scratch = /* @__PURE__ */ new Uint8Array(2 * HALF)
const scratchView = /* @__PURE__ */ new DataView(scratch.buffer)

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
  private readonly listsLacking: boolean
  private clusterCount = 0
  /** The bytes in `scratch`. */
  private count = 0

  constructor({ codec, fit, onInvalid }: Rules) {
    this.codec = codec
    this.joinsMarks = fit !== 'exact' && !isUnicode(codec)
    this.listsLacking = onInvalid === 'list'
  }

  /** Writes as far as `end`, which is a window away at most, or up to a cluster that is not known. */
  replay(progress: Progress, end: number): void {
    const { text } = progress
    let page = this.pages.get(progress.state)
    while (page !== undefined && progress.index < end) {
      this.replayUnits(page.units, progress, end)
      if (progress.index === end) break
      const after = this.clusterEnd(text, progress.index)
      const spelling = page.clusters.get(keyOf(text, progress.index, after))
      if (spelling === undefined) break
      const { bytes, state, replaced } = spelling
      for (let at = 0; at < bytes.length; at++) scratch[this.count++] = bytes[at]
      if (this.count > HALF - MOST_BYTES) this.flush(progress.out)
      if (state !== progress.state) page = this.pages.get(state)
      if (replaced > 0 && this.listsLacking) progress.lacking.push(after - 1)
      progress.index = after
      progress.state = state
      progress.replaced += replaced
    }
    this.flush(progress.out)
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
    if (cluster.length > MOST_CLUSTER_UNITS || bytes.length > MOST_BYTES || this.codec.joinsNext?.(cluster)) return
    if (this.clusterCount === MOST_CLUSTERS) {
      this.pages.clear()
      this.clusterCount = 0
    }
    if (!this.pages.has(before) && this.pages.size < MOST_PAGES) {
      this.pages.set(before, { units: new Int32Array(0x10000), clusters: new Map() })
    }
    const page = this.pages.get(before)
    if (page === undefined) return
    const isPlain = state === before && bytes.length <= PACKED_BYTES && !(replaced > 0 && this.listsLacking)
    if (isPlain && this.standsAlone(cluster)) {
      const packed = bytes.reduce((all, byte, at) => all | (byte << (8 * at)), KNOWN)
      page.units[cluster.charCodeAt(0)] = packed | (bytes.length << LENGTH_SHIFT) | (replaced << REPLACED_SHIFT)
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

  /** The hot loop. It stops at the start of a cluster. */
  private replayUnits(units: Int32Array, progress: Progress, end: number): void {
    const { text, index } = progress
    const view = scratchView
    let { count } = this
    let replaced = 0
    let at = index
    for (; at < end; at++) {
      const packed = units[text.charCodeAt(at)]
      if (packed === 0) break
      view.setInt32(count, packed, true)
      count = (count + ((packed >> LENGTH_SHIFT) & 3)) | 0
      replaced = (replaced + ((packed >> REPLACED_SHIFT) & 1)) | 0
    }
    if (this.joinsMarks && at > index && at < end && isMarkAt(text, at) && !isControl(text.charCodeAt(at - 1))) {
      // The base belongs with its mark.
      const packed = units[text.charCodeAt(--at)]
      count -= (packed >> LENGTH_SHIFT) & 3
      replaced -= (packed >> REPLACED_SHIFT) & 1
    }
    this.count = count
    progress.index = at
    progress.replaced += replaced
  }

  private flush(out: ByteBuilder): void {
    if (this.count > 0) out.pushAll(scratch.subarray(0, this.count))
    this.count = 0
  }
}

function isControl(unit: number): boolean {
  return unit < 0x20 || (unit >= 0x7f && unit < 0xa0)
}

/** A number is found sooner than a string. Two code units that start with a NUL are never one cluster. */
function keyOf(text: string, start: number, end: number): number | string {
  if (end - start > 2) return text.slice(start, end)
  return end - start === 1 ? text.charCodeAt(start) : (text.charCodeAt(start) << 16) | text.charCodeAt(start + 1)
}
