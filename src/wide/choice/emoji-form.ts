import type { Codec } from '../../../encodings/codec.js'
import { latin1Text } from '../../../encodings/platform/index.js'
import { getEncoding } from '../../../encodings/registry.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'
import type { ByteWindow } from '../../bytes/window.js'
import { allows, type Candidates } from '../../detect/resolve-candidates.js'

const CESU_8 = 'CESU-8'
const PAIR_START = /\xed[\xa0-\xaf]/
const PAIR_BYTES = 6

/** UTF-8 and CESU-8 differ only beyond U+FFFF, and the first such character may come late. It decides between them. */
export class EmojiForm {
  /** To review each bad sequence is slow. Once one has been plain damage, the window is searched for a reason. */
  private searched: { readonly start: number; readonly end: number; readonly found: boolean } | undefined
  private readonly window: ByteWindow
  private readonly isAllowed: boolean

  constructor(window: ByteWindow, candidates: Candidates) {
    this.window = window
    this.isAllowed = allows(candidates, CESU_8)
  }

  /** Whether a bad sequence among the bytes at hand may be good in the other form. */
  mayChange(codec: Codec): boolean {
    if (codec !== utf8 || !this.isAllowed) return codec.name === CESU_8
    return this.searched === undefined || this.search()
  }

  /** The form that reads the line from `start` past the bad sequence at `offset`, or `undefined` if it takes more input to tell. */
  review(codec: Codec, start: number, offset: number): Codec | undefined {
    const { window } = this
    if (codec === utf8) this.search()
    if (!this.mayChange(codec)) return codec
    const other = codec === utf8 ? getEncoding(CESU_8) : utf8
    const { read, status } = other.decode(
      window.view(start, Math.min(offset + PAIR_BYTES, window.end)),
      0,
      window.ended,
    )
    if (start + read > offset) return other
    return status === 'incomplete' && !window.ended ? undefined : codec
  }

  private search(): boolean {
    const { start, end } = this.window
    if (this.searched?.start !== start || this.searched.end !== end)
      this.searched = { start, end, found: PAIR_START.test(latin1Text(this.window.view(start, end))) }
    return this.searched.found
  }
}
