// The files of which version 0.1.0 wrote the parts and checkpoints in stored-parts.json. Neither may change.
const numbered = (suffix) => Array.from({ length: 400 }, (_, index) => `${String(index).padStart(3, '0')}${suffix}`)
const latin1 = (text) => Buffer.from(text, 'latin1')

export const storedCases = {
  'a BOM that overrules the label': {
    lines: numbered('上'),
    bytes: Buffer.from(`\ufeff${numbered('上').join('\r\n')}`, 'utf16le').swap16(),
    options: { encoding: 'utf-8' },
  },
  'a shift that lasts over line ends': {
    lines: numbered('¥'),
    bytes: latin1(`\x1b(J${numbered('\\').join('\n')}`),
    options: { encoding: 'iso-2022-jp' },
  },
  'detection that has met only ASCII': {
    lines: numbered('a'),
    bytes: latin1(numbered('a').join('\n')),
    options: { encoding: 'auto' },
  },
  records: {
    lines: numbered('表'),
    bytes: latin1(numbered('\x95\\').join('')),
    options: { encoding: 'shift_jis', recordLength: 5 },
  },
}
