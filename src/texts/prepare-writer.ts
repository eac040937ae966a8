import { ifLoaded, loadGroups, whenLoaded } from '../../encodings/platform/index.js'
import { isUnicode } from '../write/encoder.js'
import { type EncodeOptions, resolveWriteOptions, type WriteSettings } from '../write/options.js'
import { loadEncoding } from './load-encoding.js'

/**
 * Checks a writer's options at once, if it can. The result then fetches all that the writer may need, since on the web
 * it cannot stop in the middle of a text for that.
 */
export function prepareWriter(options: string | EncodeOptions): () => Promise<WriteSettings> {
  const checked = ifLoaded(() => resolveWriteOptions(options))
  return async () => {
    const settings = checked ?? (await whenLoaded(() => resolveWriteOptions(options)))
    if (isUnicode(settings.codec)) return settings
    const isBuiltIn = typeof options === 'string' || typeof options.encoding === 'string'
    if (isBuiltIn) await loadEncoding(settings.codec.name)
    if (settings.fit === 'transliterate') await loadGroups(['translit'])
    return settings
  }
}
