import type { Codec } from '../../../encodings/codec.js'
import { concat } from '../../../encodings/platform/index.js'
import { allowsEscape } from '../../../encodings/shared/traits.js'
import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import type { ByteWindow } from '../../bytes/window.js'
import { Cursor } from '../cursor.js'
import { Damage, NO_STAND_INS, UNJUDGED } from '../decode/damage.js'
import { Run } from '../decode/run.js'
import { hasUsualLines, type Settings, terminatorsOf } from '../options.js'

const AS_ASCII = Uint8Array.from({ length: 256 }, (_, byte) => (byte < 0x80 ? byte : 0x20))

/**
 * The lines of a run as a fallback of several bytes a character reads them. Where both encodings end their lines at the
 * same bytes, one more pass over the run serves all its damaged lines.
 */
export class FallbackLines {
  private run: Run | undefined = undefined
  /** Some lines are not in the fallback, which is slow to decode them, and every LF ends a line. */
  private isMixed = false
  private readonly twin: Cursor
  private readonly codec: Codec
  private readonly settings: Settings
  private readonly window: ByteWindow

  constructor(settings: Settings, window: ByteWindow) {
    this.settings = settings
    this.window = window
    this.codec = settings.fallback as Codec
    this.twin = new Cursor(settings, new Run(window, this.codec, { offset: 0, state: 0, pending: '' }))
  }

  /** The line at the cursor, which lies whole in its run. `undefined` if it must be read again by itself. */
  lineAt({ run, list, next }: Cursor): string | undefined {
    const { twin } = this
    if (run !== this.run) this.decode(run)
    if (twin.list.count !== list.count || next < twin.next) return undefined
    twin.next = next
    const { end } = twin
    // A BOM may be litter.
    return twin.findMark() < end || twin.run.text.charCodeAt(twin.index) === 0xfeff ? undefined : twin.pass(end)
  }

  private decode(run: Run): void {
    const { window, codec } = this
    const { offset } = run.start
    const isAlike = hasUsualLines(this.settings) && endsLinesAsAscii(run.codec) && endsLinesAsAscii(codec)
    const twin = new Run(window, codec, run.start)
    twin.damage = new Damage({ ...NO_STAND_INS, whole: UNJUDGED }, offset)
    const at = { index: twin.text.length, offset, state: 0 }
    const all = window.view(offset, run.end.offset)
    const bytes = isAlike && this.isMixed ? withCleanLinesBlank(all, run.damage, offset) : all
    if (isAlike) twin.text += twin.damage.decode(codec, bytes, at, false, true).text
    this.isMixed ||= twin.damage.count > 0 && terminatorsOf(this.settings).includes('\n')
    this.twin.load(twin)
    this.run = run
  }
}

function endsLinesAsAscii(codec: Codec): boolean {
  return allowsEscape(codec) && !codec.nelEndsLine
}

/** A copy of the bytes from `start` on, in which the lines that have no mark are ASCII, and end where they did. */
function withCleanLinesBlank(bytes: Uint8Array, damage: Damage, start: number): Uint8Array {
  const copy = concat([bytes])
  for (let mark = 0, at = 0; at < copy.length; mark++) {
    const bad = mark < damage.count ? damage.origin + damage.offset(mark) - start : copy.length
    if (bad < at) continue
    let lineStart = bad
    while (lineStart > at && copy[lineStart - 1] !== LINE_FEED) lineStart--
    for (; at < lineStart; at++) copy[at] = AS_ASCII[copy[at]]
    // The mark may cover the rest of its line.
    at = mark < damage.count ? bad + damage.length(mark) - 1 : bad
    while (at < copy.length && copy[at] !== LINE_FEED) at++
  }
  return copy
}
