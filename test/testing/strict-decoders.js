// Decoders that follow a standard to the letter, and so refuse some of what the built-in codecs read.
import { getEncoding } from '../../encodings/registry.js'

function refuse() {
  throw new TypeError('bad input')
}

/** Base64 as RFC 2152 has it: the bits that make no whole code unit must be zero, however many they are. */
function fromBase64(digits) {
  const padded = Buffer.from(`${digits}AA`, 'base64')
  const length = 2 * Math.floor((6 * digits.length) / 16)
  const text = padded.subarray(0, length).swap16().toString('utf16le')
  return padded.subarray(length).some((byte) => byte !== 0) || !text.isWellFormed() ? refuse() : text
}

/** RFC 3501, section 5.1.3. */
function imap(input) {
  if (/[^ -~]/.test(input)) refuse()
  return input.replace(/&([A-Za-z0-9+,]*)(-?)(?=(&[^-])?)/g, (_, digits, minus, nextRun) => {
    if (minus === '' || (digits !== '' && nextRun)) refuse()
    const text = fromBase64(digits.replaceAll(',', '/'))
    return /[ -~]/.test(text) ? refuse() : digits === '' ? '&' : text
  })
}

/** RFC 2152. */
function utf7(input) {
  if (/[^\t\r\n -[\]-}]/.test(input)) refuse()
  return input.replace(/\+([A-Za-z0-9+/]*)(-?)/g, (run, digits, minus, at) => {
    if (digits !== '' || (run === '+' && at === input.length - 1)) return fromBase64(digits)
    return minus === '' ? refuse() : '+'
  })
}

/** Takes what the formal syntax allows, and leaves the tables to the built-in codec. */
function bySyntax(encoding, syntax) {
  const pattern = new RegExp(`^(?:${syntax})$`)
  return (input, bytes) => {
    const { status, text } = getEncoding(encoding).decode(bytes, 0, true)
    return status === 'done' && pattern.test(input) ? text : refuse()
  }
}

const [ESC, SO, SI] = ['\\x1b', '\\x0e', '\\x0f']
const CHAR = '[^\\x1b\\x0e\\x0f]'
const PAIR = '(?:[!-~]{2})'
/** Rows 1 to 8 and 16 to 84. */
const JIS_PAIR = '(?:[!-(0-t][!-~])'

const JP = `${CHAR}*(?:(?:${ESC}\\([BJ]${CHAR}+|${ESC}\\$[@B]${JIS_PAIR}+)*${ESC}\\(B${CHAR}*)?`
const G2 = `${ESC}\\.[AF]|${ESC}N[ -\\x7f]`
const JP2_SEGMENT = `${ESC}\\([BJ](?:${CHAR}|${G2})*|${ESC}\\$[@B](?:${JIS_PAIR}|${G2})*|${ESC}\\$(?:A|\\([CD])(?:${PAIR}|${G2})*`
const JP2 = `(?:${CHAR}|${G2})*(?:(?:${JP2_SEGMENT})*${ESC}\\(B(?:${CHAR}|${G2})*)?`
const PAIR_OF_2000 = `(?:(?!\\.!|/~|O[T~]|t'|~[z-~])${PAIR})`
/** `final` ends the escape for plane 1 in one edition of JIS X 0213. */
const jp3 = (final, pair = PAIR) =>
  `${CHAR}*(?:(?:${ESC}\\(B${CHAR}+|${ESC}\\$B${JIS_PAIR}+|${ESC}\\$\\(P${PAIR}+|${ESC}\\$\\(${final}${pair}+)*${ESC}\\(B${CHAR}*)?`
const KR = `${CHAR}*|(?:${CHAR}*\\r\\n)?${ESC}\\$\\)C(?:${CHAR}|${SO}${PAIR}+${SI})*`
const CN_DESIGNATION = `${ESC}\\$[)*+][A-Z](?=[^\\r\\n]*(?:${SO}|${ESC}[NO]))`
const CN_SINGLE = `${ESC}[NO]${PAIR}`
const CN = `(?:${CHAR}|${CN_DESIGNATION}|${CN_SINGLE}|${SO}${PAIR}(?:${PAIR}|${ESC}\\$[)*+][A-Z]|${CN_SINGLE})*${SI})*`
const HZ = '(?:[^~]|~[~\\n]|~\\{(?:[!-}][!-~])+~\\})*'
const EBCDIC = `(?:[^\\x0e\\x0f]|${SO}(?:[@-\\xff]{2})+${SI})*`

const SYNTAXES = {
  'iso-2022-jp': JP,
  'iso-2022-jp-2': JP2,
  'iso-2022-jp-3': jp3('O', PAIR_OF_2000),
  'iso-2022-jp-2004': jp3('Q'),
  'iso-2022-kr': KR,
  'iso-2022-cn': CN,
  'iso-2022-cn-ext': CN,
  hz: HZ,
  ...Object.fromEntries([930, 933, 935, 937, 939, 1364, 1388, 1390, 1399].map((page) => [`ibm${page}`, EBCDIC])),
}

/** `edit` plants a fault in the text. */
export function strictDecoder(encoding, edit = (text) => text) {
  const read = { 'utf-7-imap': imap, 'utf-7': utf7 }[encoding] ?? bySyntax(encoding, SYNTAXES[encoding])
  return { encoding, decode: (bytes) => edit(read(bytes.toString('latin1'), bytes)) }
}
