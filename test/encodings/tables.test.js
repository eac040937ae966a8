// Pins what every table holds, so that no later iconv-lite, ICU or glibc can change a result unnoticed. The digests say
// only that nothing has changed. That the content is right is shown against WHATWG and iconv-lite beside this file, and
// against ICU and glibc in test/integration/.
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { listEncodings, listTables } from '../../encodings/registry.js'
import { CodeTable } from '../../encodings/shared/code-table.js'
import { pack } from '../../scripts/tables/pack.js'
import PINNED from './table-digests.json'

const loaded = vi.hoisted(() => new Set())
vi.mock('../../encodings/platform/tables.js', async (original) => {
  const { loadTable } = await original()
  return { loadTable: (name) => loaded.add(name) && loadTable(name) }
})
const { loadTable } = await import('../../encodings/platform/tables.js')

const FILES = readdirSync(new URL('../../encodings/tables', import.meta.url), { recursive: true })
  .filter((file) => file.endsWith('.json') && file !== 'kernel.json')
  .map((file) => file.slice(0, -5).replaceAll('\\', '/'))
  .sort()

test('every table has the pinned content', () => {
  const digestOf = (name) =>
    createHash('sha256')
      .update(JSON.stringify(loadTable(name)))
      .digest('hex')
      .slice(0, 16)
  expect(Object.fromEntries(FILES.map((name) => [name, digestOf(name)]))).toEqual(PINNED)
})

test('every table belongs to an encoding', () => {
  expect([...new Set(listEncodings().flatMap(listTables))].sort()).toEqual(FILES)
})

test.each(['GB18030', 'EUC-JIS-2004', 'EUC-TW', 'ISO-2022-JP-2', 'ISO-2022-JP-3', 'ISO-2022-CN-EXT', 'HZ', 'IBM1399'])(
  'listTables names all that %s loads in its search for a character that it lacks',
  async (name) => {
    vi.resetModules()
    const { getEncoding } = await import('../../encodings/registry.js')
    loaded.clear()
    getEncoding(name).encode('\ud800', 0, true)
    expect([...loaded].filter((table) => table !== 'kernel').sort()).toEqual(listTables(name).sort())
  },
)

test('a packed table unpacks to its runs, gaps, sequences and repeats, also over a base', () => {
  const base = new Map([...'abcdefg'].map((char, i) => [0x41 + i, char]))
  const table = new Map([...base, [0x8140, '𠂉'], [0x8141, 'か\u309a'], [0x8143, 'a'], [0x9000, '一']])
  table.delete(0x43)
  const unpacked = new CodeTable(0x10000, pack(base), pack(table, { base, choose: (_text, codes) => codes.at(-1) }))
  expect(String.fromCharCode(...unpacked.units.subarray(0x40, 0x49))).toBe('\0ab\0defg\0')
  expect([0x8140, 0x8141, 0x8142, 0x8143, 0x9000].map((code) => unpacked.characterOf(code))).toEqual([
    0x20089, 0x304b309a, 0, 0x61, 0x4e00,
  ])
  expect(unpacked.repeats).toEqual([0x41])
})
