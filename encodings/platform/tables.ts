import { type Deferred, deferred } from './deferred.js'

const tables = new Map<string, Deferred<{ default: unknown }>>()

/** The content of `encodings/tables/NAME.json`, which is loaded on first use. */
export function loadTable<T>(name: string): T {
  const table = tables.get(name) ?? deferred(() => import(`../tables/${name}.json`))
  tables.set(name, table)
  return table().default as T
}
