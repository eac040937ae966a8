import { buildSync } from 'esbuild'
import { ROOT } from './processes.js'

/** Bundles a module against the built package, as a web application would: `entry.js` and its chunks, in `outdir`. */
export function bundleForWeb(source, outdir, options = {}) {
  buildSync({
    stdin: { contents: source, resolveDir: ROOT },
    entryNames: 'entry',
    outdir,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    charset: 'utf8',
    ...options,
  })
}
