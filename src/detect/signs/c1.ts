import type { Codec } from '../../../encodings/codec.js'

/** The Windows code page for the languages of each part of ISO 8859. The Western one serves for the rest. */
const WINDOWS_PAGES: Readonly<Record<string, number>> = {
  2: 1250,
  4: 1257,
  5: 1251,
  6: 1256,
  7: 1253,
  8: 1255,
  9: 1254,
  11: 874,
  13: 1257,
  16: 1250,
}

/** For a part of ISO 8859: the Windows code page that has characters where that has the C1 controls. */
export function windowsPageFor({ name }: Codec): string | undefined {
  const part = /^ISO-8859-(\d+)/.exec(name)?.[1]
  return part && `windows-${WINDOWS_PAGES[part] ?? 1252}`
}
