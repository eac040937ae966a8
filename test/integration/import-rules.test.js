// dependency-cruiser passes in silence when it cannot parse a file, so each kind of rule is shown to fail.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect, test } from 'vitest'
import { useFolder } from '../support/files.js'
import { ROOT, runNode } from '../support/processes.js'

const { folder, newPath } = useFolder()

test('the rules catch plain, deferred and type imports in TypeScript', () => {
  const files = {
    'src/errors/a.ts': "import type { B } from '../wide/b.js'\nexport type A = B[]",
    'src/wide/b.ts': "export type { A as B } from '../errors/a.js'",
    'src/lines/c.ts': "export const load = (): Promise<unknown> => import('node:fs')",
  }
  for (const [name, source] of Object.entries(files)) {
    mkdirSync(dirname(newPath(name)), { recursive: true })
    writeFileSync(newPath(name), source)
  }
  cpSync(`${ROOT}.dependency-cruiser.js`, newPath('.dependency-cruiser.mjs'))
  const { status, out } = runNode([`${ROOT}node_modules/.bin/depcruise`, 'src'], { cwd: folder })
  expect(status).toBe(3)
  for (const rule of ['no-cycles', 'imports-of-src/errors', 'portable']) expect(out).toContain(`error ${rule}`)
})
