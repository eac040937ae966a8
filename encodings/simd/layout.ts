// The kernel's memory, by byte address. Both the AssemblyScript and its driver compile this file.

/** The most bytes, or code units, that one call of the kernel takes. */
export const WINDOW = 48 * 1024
/** The longest text in which it lists lines: a window, and what was carried over into it. */
export const LONGEST_TEXT = WINDOW + 1024
/** The kernel reads and writes whole vectors, so it strays up to this far around its input and past its output. */
const MARGIN = 256
/** This many four-byte sequences of GB18030, from the first, are in the Basic Multilingual Plane. */
export const BMP_POINTERS = 39420

/** Where the kernel leaves the address after its output, as four bytes. */
export const OUTPUT_END = 0
/** The shift state of ISO-2022-JP, as one byte. */
export const SHIFT_STATE = 4
/** Whether the listing of lines stopped before the end, as one byte, and the count of odd lines, as four. */
export const LEFT_LINES = 5
export const ODD_COUNT = 8
/** The count of marks that the decoder of UTF-8 has listed, as four bytes. */
export const MARK_COUNT = 12
/** Four tables of 256 vectors, which the kernel fills when it starts. */
export const SPLATS = 64
export const UNIT_SHUFFLES = SPLATS + 256 * 16
export const UTF8_SHUFFLES = UNIT_SHUFFLES + 256 * 16
export const CODE_SHUFFLES = UTF8_SHUFFLES + 256 * 16
/** The code of each code unit, in the encoding that is being written. */
export const INVERSE_TABLE = CODE_SHUFFLES + 256 * 16
/** What a writer puts for each code unit: up to three bytes, their count, and a bit for a replacement. */
export const PACKED_TABLE = INVERSE_TABLE + 0x20000
export const LENGTH_SHIFT = 24
export const REPLACED_SHIFT = 26
/** The most code units in a run by that table. */
export const PACKED_WINDOW = 8192
/** How many replacements the last run had, and the byte at which each was in the input, in two bytes each. */
export const REPLACED_COUNT = PACKED_TABLE + 0x40000
export const REPLACED_AT = REPLACED_COUNT + 2
/** The code units of the encoding in use: 256 of a single-byte one, or those of a pair table. */
export const TABLE = REPLACED_COUNT + 2 * PACKED_WINDOW + 64
/** The code units of GB18030's four-byte sequences, by pointer. */
export const FOUR_BYTE_TABLE = TABLE + 0x10000
/** The code unit that stands for each bad byte, or 0. */
export const STAND_INS = FOUR_BYTE_TABLE + ((2 * BMP_POINTERS + 63) & ~63)
export const INPUT = STAND_INS + 2 * 256 + MARGIN
export const OUTPUT = INPUT + 2 * WINDOW + MARGIN
export const OUTPUT_BYTES = 3 * WINDOW
/** Where the terminators of a window of text are listed, in four bytes each. */
export const INDEXES = OUTPUT + OUTPUT_BYTES + MARGIN
/** Where the bounds of its lines are, in eight bytes each. */
export const BOUNDS = INDEXES + 4 * LONGEST_TEXT + MARGIN
/** Where the marks of a window are listed, in sixteen bytes each. */
export const MARKS = BOUNDS + 8 * LONGEST_TEXT + MARGIN
export const MEMORY_BYTES = MARKS + 16 * WINDOW
