import { latin1Text } from '../../encodings/platform/index.js'

/**
 * How the formats start that can pass for text, because they are short or begin with some: gzip, zip, xz, zstd,
 * 7-Zip, PNG, ELF, WebAssembly, SQLite and ar.
 */
const SIGNATURES = [
  ...['\x1f\x8b', 'PK\x03\x04', 'PK\x05\x06', '\xfd7zXZ\0', '\x28\xb5\x2f\xfd', '7z\xbc\xaf\x27\x1c', '\x89PNG\r\n'],
  ...['\x7fELF', '\0asm\x01\0', 'SQLite format 3\0', '!<arch>\n'],
]
const TAR_SIGNATURE_OFFSET = 257

/** The controls that text has: BEL, backspace, TAB to CR, SO, SI, the DOS end mark, and ESC. */
const TEXT_CONTROLS = [0x07, 0x08, 0x09, 0x0a, 0x0b, 0x0c, 0x0d, 0x0e, 0x0f, 0x1a, 0x1b]

/** The share of a text that other controls may have, by how many kinds of them there are. */
const MOST_CONTROLS = [0, 0.5, 0.35, 0.35, 0.03, 0.02]

/** Whether `bytes` start like a file of a well-known binary format: one of those above, bzip2, PDF or tar. */
export function hasBinarySignature(bytes: Uint8Array): boolean {
  const start = latin1Text(bytes.subarray(0, 512))
  return (
    SIGNATURES.some((signature) => start.startsWith(signature)) ||
    /^(BZh[1-9]1AY&SY|%PDF-\d\.\d\s+%[\x80-\xff])/.test(start) ||
    (start.startsWith('ustar', TAR_SIGNATURE_OFFSET) && start[TAR_SIGNATURE_OFFSET - 1] === '\0')
  )
}

/**
 * Whether bytes, or code units, have too many controls for text. Text may use one or two as separators, or have a few
 * strays. Binary data has many kinds. A run of NULs counts once, since a crash leaves such a hole in a log. A run
 * of FF counts as controls.
 */
export function hasBinaryControls(units: ArrayLike<number>): boolean {
  const kinds = new Set<number>()
  let controls = 0
  let length = 0
  for (let i = 0; i < units.length; i++) {
    const unit = units[i]
    if (unit === 0 && units[i - 1] === 0) continue
    length++
    const filler = unit === 0xff && units[i - 1] === 0xff && units[i - 2] === 0xff
    if ((unit >= 0x20 && !filler) || TEXT_CONTROLS.includes(unit)) continue
    controls++
    kinds.add(unit)
  }
  return controls > length * MOST_CONTROLS[Math.min(kinds.size, MOST_CONTROLS.length - 1)]
}
