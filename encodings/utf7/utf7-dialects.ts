/** Ends a run of base64. After the opening byte, it makes that byte stand for itself. */
export const MINUS = 0x2d

/** What tells UTF-7 from the form that IMAP has for the names of mailboxes. */
export interface Dialect {
  readonly name: string
  /** The byte that opens a run of base64. */
  readonly opener: number
  /** The 64 digits. */
  readonly alphabet: string
  /** For each byte value: the value of its digit, or -1. */
  readonly sextets: Int8Array
  /** For each byte value: itself if it may stand for itself, or 0. */
  readonly readDirectly: Uint16Array
  /** The same, for what the encoder writes so. */
  readonly writtenDirectly: Uint16Array
  /** Every run ends with a minus, and none holds printable ASCII. */
  readonly isImap: boolean
}

const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789'

/** RFC 2152, "UTF-7 Definition". Set O is not safe in the header of a mail, so the encoder puts it in base64. */
export function mailDialect(): Dialect {
  const alphabet = `${LETTERS_AND_DIGITS}+/`
  const setD = `${LETTERS_AND_DIGITS}'(),-./:?`
  const setO = '!"#$%&*;<=>@[]^_`{|}'
  const blanks = ' \t\r\n'
  return {
    name: 'UTF-7',
    opener: 0x2b,
    alphabet,
    sextets: sextetsOf(alphabet),
    readDirectly: tableOf(setD + setO + blanks),
    writtenDirectly: tableOf(setD + blanks),
    isImap: false,
  }
}

/** RFC 3501, section 5.1.3. A name has no line end, but a list of names does, so those are read too. */
export function imapDialect(): Dialect {
  const alphabet = `${LETTERS_AND_DIGITS}+,`
  const printable = String.fromCharCode(...Array.from({ length: 0x5f }, (_, i) => 0x20 + i)).replace('&', '')
  return {
    name: 'UTF-7-IMAP',
    opener: 0x26,
    alphabet,
    sextets: sextetsOf(alphabet),
    readDirectly: tableOf(`${printable}\r\n`),
    writtenDirectly: tableOf(printable),
    isImap: true,
  }
}

function sextetsOf(alphabet: string): Int8Array {
  return Int8Array.from({ length: 0x100 }, (_, byte) => alphabet.indexOf(String.fromCharCode(byte)))
}

function tableOf(characters: string): Uint16Array {
  return Uint16Array.from({ length: 0x100 }, (_, byte) => (characters.includes(String.fromCharCode(byte)) ? byte : 0))
}
