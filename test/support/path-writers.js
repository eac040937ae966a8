import { CLI, ROOT, runNode } from './processes.js'

const WRITE_LINES = `require(${JSON.stringify(ROOT)}).writeLines(process.argv[1], ['new'])`

/** Each thing that replaces a file: its name, a function that runs it on a path, and what the file then holds. */
export function pathWriters(newFile) {
  const input = newFile('new\n')
  const running = (argsFor) => (path, options) => runNode(argsFor(path), options)
  return [
    ['writeLines', running((path) => ['--eval', WRITE_LINES, path]), /^new\n$/],
    ['convert -o', running((path) => [CLI, 'convert', '-o', path, input]), /^new\n$/],
    ['--checkpoint', running((path) => [CLI, 'cat', '--checkpoint', path, input]), /^(new\n)?(\{.*\}\n)+$/],
  ]
}

/** The options of a run that first loads a script. */
export const preloading = (script) => ({ env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(script)}` } })
