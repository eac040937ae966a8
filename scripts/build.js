// Builds dist/. docs/development.md says what is in it, and why.
import { cpSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { generate } from './build/generate.js'
import { buildForNode } from './build/node.js'
import { buildTypes } from './build/types.js'
import { buildForWeb } from './build/web.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
generate()
rmSync('dist', { recursive: true, force: true })
cpSync('encodings/tables', 'dist/tables', { recursive: true, filter: (path) => /(\.json|[\\/][^.]+)$/.test(path) })
await buildForNode()
await buildForWeb()
buildTypes()
