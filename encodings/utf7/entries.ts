import type { EncodingEntry } from '../shared/entry.js'
import { utf7Codec } from './utf7.js'
import { imapDialect, mailDialect } from './utf7-dialects.js'

export const utf7Entries: readonly EncodingEntry[] = [
  {
    name: 'UTF-7',
    labels: 'csutf7 u7 unicode-1-1-utf-7 unicode-2-0-utf-7 csunicode11utf7 cp65000',
    load: () => utf7Codec(mailDialect()),
  },
  { name: 'UTF-7-IMAP', labels: 'csutf7imap imap-mailbox-name', load: () => utf7Codec(imapDialect()) },
]
