import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect } from 'vitest'
import { checkDecoder } from '../../src/testing/index.js'
import { useFolder } from '../support/files.js'

const PROGRAM = fileURLToPath(new URL('./program.js', import.meta.url))

/** An orphan that was killed stays a zombie where the first process of a container reaps none. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0)
    return !existsSync('/proc/self') || !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'))
  } catch {
    return false
  }
}

/** Gives a function that checks program.js with some fault, and makes sure that none of its processes is left. */
export function useProgram() {
  const { newPath } = useFolder()
  return (kind, fault, options, fields) => {
    const file = newPath()
    const subject = { encoding: 'iso-8859-7', [kind]: [process.execPath, PROGRAM, kind, file, fault], ...fields }
    const report = checkDecoder(subject, { seed: 1, runs: 10, ...options })
    const pids = readFileSync(file, 'utf8').trim().split('\n').map(Number)
    // A killed process closes its pipes a moment before it is gone.
    if (pids.some(isRunning)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200)
    expect(pids.filter(isRunning)).toEqual([])
    return { report, processes: pids.length, counterexample: report.results[0].counterexample }
  }
}
