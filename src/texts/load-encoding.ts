import { deferred, loadGroups, whenLoaded } from '../../encodings/platform/index.js'
import { listEncodings, listTables } from '../../encodings/registry.js'
import { mustBe } from '../errors/checks.js'

const loader = deferred(() => import('../../encodings/platform/tables.js'))

/**
 * Fetches all that a synchronous call with this label can need. `'auto'` loads detection and every encoding, and a label
 * that ends in `//TRANSLIT` loads transliteration too. Only the web build needs it; elsewhere it just checks the label.
 *
 * ```ts
 * await loadEncoding('shift_jis')
 * const lines = [...readLinesSync(bytes, { encoding: 'shift_jis' })]
 * ```
 */
export async function loadEncoding(label: string): Promise<void> {
  if (typeof label !== 'string') throw mustBe('the encoding to load', "a label or 'auto'", label)
  const [name] = label.split('//')
  const isAuto = name.toLowerCase() === 'auto'
  const tables = await whenLoaded(() => (isAuto ? listEncodings().flatMap(listTables) : listTables(name)))
  await Promise.all([
    loadGroups(['encoding', ...(isAuto ? ['auto' as const] : [])]),
    loadGroups(/\/\/TRANSLIT/i.test(label) ? ['translit'] : []),
    ...[...new Set([...tables, 'kernel'])].map((table) => whenLoaded(() => loader().loadTable(table))),
  ])
}
