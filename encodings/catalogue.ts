import { chineseEntries, eucTwEntry, hzEntry } from './chinese/entries.js'
import { ebcdicEntries } from './ebcdic/entries.js'
import { iso2022Entries } from './iso-2022/entries.js'
import { japaneseEntries } from './japanese/entries.js'
import { koreanEntries } from './korean/entries.js'
import type { EncodingEntry } from './shared/entry.js'
import { singleByteEntries } from './single-byte/entries.js'
import { utf7Entries } from './utf7/entries.js'

export { suggestLabel } from './shared/suggest-label.js'
export { isSystemLabel, systemSetting } from './shared/system-label.js'

/** Every encoding but the Unicode forms, in the order of `listEncodings`. */
export const legacyEntries: readonly EncodingEntry[] = [
  ...singleByteEntries,
  ...japaneseEntries,
  ...chineseEntries,
  ...koreanEntries,
  eucTwEntry,
  ...iso2022Entries,
  hzEntry,
  ...utf7Entries,
  ...ebcdicEntries,
]
