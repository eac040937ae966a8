// In Node, a module that most programs never use is loaded when one of its functions is first called. Unlike a part
// that the source has deferred, it stays in the main chunk on the web, where a sync call could not wait for it.
import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'

/** Each exports nothing but functions. */
const MODULES = [
  'encodings/shared/nearest.ts',
  'src/bytes/variable-records.ts',
  'src/detect/signs/mixed-width.ts',
  'src/detect/unmarked-unicode.ts',
  'src/errors/checkpoint.ts',
  'src/files/unpack.ts',
  'src/files/url-as-path.ts',
  'src/lines/seek/resume.ts',
  'src/sources/chunk-source.ts',
  'src/wide/decode/records.ts',
  'src/files/create-line-stream.ts',
  'src/files/edit/edit-lines.ts',
  'src/files/node-stream-source.ts',
  'src/files/split-file.ts',
  'src/files/text-streams.ts',
  'src/files/write-lines.ts',
  'src/texts/decode.ts',
  'src/texts/encode.ts',
  'src/sources/http/http-source.ts',
  'src/lines/seek/find-last.ts',
  'src/texts/load-encoding.ts',
  'src/texts/text-stages.ts',
  'src/texts/web-pair.ts',
].map((path) => resolve(path))

const SUFFIX = '?stand-in'

export const onFirstCall = {
  name: 'on-first-call',
  async resolveId(specifier, importer) {
    if (importer === undefined || importer.endsWith(SUFFIX)) return null
    const found = await this.resolve(specifier, importer)
    return MODULES.includes(found?.id) ? found.id + SUFFIX : found
  },
  load(id) {
    if (!id.endsWith(SUFFIX)) return null
    const path = id.slice(0, -SUFFIX.length)
    const names = [...readFileSync(path, 'utf8').matchAll(/^export (?:async )?function\*? (\w+)/gm)].map(
      ([, name]) => name,
    )
    return [
      `import { deferred } from ${JSON.stringify(resolve('encodings/platform/deferred.ts'))}`,
      `const part = deferred(() => import('./${basename(path)}'))`,
      ...[...new Set(names)].map((name) => `export function ${name}(...args) { return part().${name}(...args) }`),
    ].join('\n')
  },
}
