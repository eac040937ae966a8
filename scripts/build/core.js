import { resolve } from 'node:path'

/** Keeps all that an entry imports in one file. Each further file would add to the time to start, and compress less. */
export function coreInOneFile(entry) {
  let core
  const name = (id, graph) => {
    if (core === undefined) {
      core = new Set([resolve(entry)])
      for (const module of core)
        for (const imported of graph.getModuleInfo(module)?.importedIds ?? []) core.add(imported)
    }
    return core.has(id) ? 'core' : null
  }
  return { groups: [{ name, debugName: 'core' }] }
}
