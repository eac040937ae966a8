import { agreement } from './agreement.js'
import { boundary } from './boundary.js'
import { chunking } from './chunking.js'
import { position, progress, resume, retry } from './codec-laws.js'
import { isolation } from './isolation.js'
import type { Law } from './law.js'
import { noSwallow } from './no-swallow.js'
import { badInput, truncation } from './reporting.js'
import { reuse } from './reuse.js'
import { validText } from './valid-text.js'
import { wellFormed } from './well-formed.js'

/** In the order of a report. */
export const ALL_LAWS: readonly Law[] = [
  ...[validText, chunking, badInput, truncation, noSwallow, wellFormed, isolation, agreement, reuse],
  ...[position, retry, resume, progress, boundary],
]
