// How the kernel finds lines. Both the AssemblyScript and its driver compile this file.

/** The terminators of a text, as bits. A feed is one of two code units that the caller names, such as LF and NEL. */
export const FEED = 1
export const RETURN = 2
export const RETURN_FEED = 4
/** The text is UTF-16, in which two bytes of ASCII make a code unit. */
export const PAIRS_ARE_ODD = 8
export const TWO_RETURNS_FEED = 16

export const LINE_FEED = 0x0a
export const CARRIAGE_RETURN = 0x0d
export const NEXT_LINE = 0x85
/** The high byte of UTF-16 is at most this from Latin to Arabic. */
export const HIGH_BYTE = 0x06
/** What most code pages make of the second byte of UTF-8's BOM. */
export const BOM_MIDDLE = 0xbb
/** A shorter stretch of ASCII pairs with no LF in it tells nothing. */
export const WORDY_UNITS = 8
