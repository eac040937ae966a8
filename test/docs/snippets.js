import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { onTestFinished } from 'vitest'
import { useFolder } from '../support/files.js'
import { ROOT, startNode } from '../support/processes.js'

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
)

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8')

/** Each block of JavaScript, with its place. */
export const SNIPPETS = PAGES.flatMap((page) => {
  const text = textOf(page)
  return Array.from(text.matchAll(/^```js\n(.*?)^```/gms), ({ 1: code, index }) => ({
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    code,
  }))
})

/** The peers that the migration guide's snippets name, and their packages. */
const PEERS = { iconv: 'iconv-lite', split2: 'split2', LineByLine: 'n-readlines' }

/** Gives a function that starts a snippet in a project of its own, which has the built package. */
export function useSnippetRunner() {
  const { folder, newPath } = useFolder()
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'))
  return (code, env = {}) => {
    const cwd = newPath()
    mkdirSync(join(cwd, 'node_modules'), { recursive: true })
    symlinkSync(ROOT, join(cwd, 'node_modules/fgetwln'))
    const imports = Object.entries(PEERS)
      .filter(([name]) => new RegExp(`\\b${name}[.(]`).test(code) && !code.includes(`import ${name}`))
      .map(([name, specifier]) => `import ${name} from '${specifier}'\n`)
    writeFileSync(join(cwd, 'snippet.mjs'), code + imports.join(''))
    const given = pathToFileURL(join(ROOT, 'test/docs/given.js')).href
    const run = startNode(['--import', given, 'snippet.mjs'], { cwd, env: { ...process.env, ...env } })
    onTestFinished(() => void run.child.kill())
    return run
  }
}
