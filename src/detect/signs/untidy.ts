// What editors, joined files and crashes leave in text: `tidy` drops it, and without that it is warned of.

const NUL = '\0'
const CTRL_Z = '\x1a'
const BOM = '\ufeff'

/** The characters that are litter in one file. */
export class Litter {
  private readonly leading: string
  private readonly trailing: string

  /** A character of a terminator is no litter, and nor is a NUL in a record, where it is the value of a field. */
  constructor(terminators: readonly string[]) {
    const inRecords = terminators.length === 0
    const keep = (chars: string[]): string => chars.filter((char) => !terminators.join('').includes(char)).join('')
    this.leading = keep(inRecords ? [BOM] : [BOM, NUL])
    this.trailing = keep(inRecords ? [] : [CTRL_Z, NUL])
  }

  /** The index after the litter that starts a line at `from`. */
  skipLeading(text: string, from: number): number {
    let index = from
    while (index < text.length && isBomOrNul(text.charCodeAt(index)) && this.leading.includes(text[index])) index++
    return index
  }

  /** The index of the litter that ends the text, which ends the input. */
  findTrailing(text: string): number {
    let index = text.length
    while (index > 0 && this.trailing.includes(text[index - 1])) index--
    return index
  }
}

function isBomOrNul(unit: number): boolean {
  return unit === 0xfeff || unit === 0
}

/** Whether bytes that end the input, and make no character or record, are only Ctrl-Z and NUL. */
export function isPadding(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0x00 || byte === 0x1a)
}

/** Says what a piece of litter is, and where it comes from. */
export function describeLitter(char: string, endsInput: boolean): string {
  if (char === BOM) return 'a BOM starts the line, as where two files were joined'
  if (char === CTRL_Z) return 'the input ends with Ctrl-Z, the end mark of DOS'
  return endsInput ? 'the input ends with NUL padding' : 'NULs start the line, as a crash or a truncation leaves them'
}
