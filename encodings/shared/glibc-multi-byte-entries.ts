import { loadEucTw } from '../chinese/euc-tw.js'
import { loadJohab } from '../korean/johab.js'
import { type EncodingEntry, entry } from './entry.js'

/** The multi-byte encodings that the web lacks, and whose tables come from glibc. */
export function glibcMultiByteEntries(): EncodingEntry[] {
  return [
    entry('Johab', 'cp1361 ms1361 mscp1361 1361 x-johab', loadJohab),
    entry('EUC-TW', 'x-euc-tw cseuctw osf0005000a', loadEucTw),
  ]
}
