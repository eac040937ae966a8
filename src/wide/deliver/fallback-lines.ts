import type { Codec } from '../../../encodings/codec.js'
import { allowsEscape } from '../../../encodings/shared/traits.js'
import type { ByteWindow } from '../../bytes/window.js'
import { Cursor } from '../cursor.js'
import { Damage, NO_STAND_INS, UNJUDGED } from '../decode/damage.js'
import { Run } from '../decode/run.js'
import { hasUsualLines, type Settings } from '../options.js'

/**
 * The lines of a run as a fallback of several bytes a character reads them. Where both encodings end their lines at the
 * same bytes, one more pass over the run serves all its damaged lines.
 */
export class FallbackLines {
  private run: Run | undefined = undefined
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
    if (isAlike) twin.text += twin.damage.decode(codec, window.view(offset, run.end.offset), at, false, true).text
    this.twin.load(twin)
    this.run = run
  }
}

function endsLinesAsAscii(codec: Codec): boolean {
  return allowsEscape(codec) && !codec.nelEndsLine
}
