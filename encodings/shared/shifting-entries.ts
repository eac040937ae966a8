import { loadHz } from '../chinese/hz.js'
import { iso2022Codec } from '../iso-2022/iso-2022.js'
import { loadIso2022Jp } from '../iso-2022/iso-2022-jp.js'
import { iso2022Cn, iso2022CnExt, iso2022Jp2, iso2022Kr } from '../iso-2022/iso-2022-variants.js'
import { utf7Codec } from '../utf7/utf7.js'
import { imapDialect, mailDialect } from '../utf7/utf7-dialects.js'
import { type EncodingEntry, entry } from './entry.js'

export function shiftingEntries(): EncodingEntry[] {
  return [
    entry('ISO-2022-JP', 'csiso2022jp', loadIso2022Jp),
    entry('ISO-2022-JP-2', 'csiso2022jp2', () => iso2022Codec(iso2022Jp2())),
    entry('ISO-2022-KR', 'csiso2022kr', () => iso2022Codec(iso2022Kr())),
    entry('ISO-2022-CN', 'csiso2022cn', () => iso2022Codec(iso2022Cn())),
    entry('ISO-2022-CN-EXT', 'csiso2022cnext', () => iso2022Codec(iso2022CnExt())),
    entry('HZ-GB-2312', 'hz hz-gb', loadHz),
    entry('UTF-7', 'csutf7 unicode-1-1-utf-7 csunicode11utf7', () => utf7Codec(mailDialect())),
    entry('UTF-7-IMAP', 'csutf7imap imap-mailbox-name', () => utf7Codec(imapDialect())),
  ]
}
