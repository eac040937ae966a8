import { CLI, runNode } from './processes.js'

/** Node's flags that make the command take some descriptors for a terminal. test/integration/ tries a real one. */
export function asTerminal(...descriptors) {
  const pretence = `
    import fs from 'node:fs'
    import tty from 'node:tty'
    fs.Stats.prototype.isCharacterDevice = () => true
    tty.isatty = (fd) => [${descriptors}].includes(fd)`
  return ['--import', `data:text/javascript,${encodeURIComponent(pretence)}`]
}

export const onTerminal = (args, input, env = {}) =>
  runNode([...asTerminal(1, 2), CLI, ...args], { input, env: { ...process.env, TERM: 'xterm', NO_COLOR: '', ...env } })
