import type { Codec } from '../../encodings/codec.js'
import { latin1Text } from '../../encodings/platform/index.js'
import { getEncoding } from '../../encodings/registry.js'
import { isSystemLabel } from '../../encodings/shared/system-label.js'
import { isLegacy } from '../../encodings/shared/traits.js'
import { codeOf } from '../errors/coded-error.js'

/** HTML has its declaration within this many bytes, and so do XML, mail and source code as a rule. */
const HEAD_BYTES = 1024

/** The legacy encoding that the start of a text says it is in, as `charset=`, `encoding=` or `coding:` does. */
export function findDeclaration(head: Uint8Array): Codec | undefined {
  const label = /(?:charset|coding)\s*[=:]\s*["']?([\w-]+)/i.exec(latin1Text(head.subarray(0, HEAD_BYTES)))?.[1]
  try {
    const codec = label === undefined || isSystemLabel(label) ? undefined : getEncoding(label)
    return codec && isLegacy(codec) ? codec : undefined
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_NOT_SUPPORTED') return undefined
    throw error
  }
}
