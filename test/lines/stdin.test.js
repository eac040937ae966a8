import { closeSync, openSync } from 'node:fs'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { useFolder } from '../support/files.js'
import { PATIENCE, runScript, startScript } from '../support/processes.js'

const { newFile } = useFolder()
const TEXT = Array.from({ length: 200_000 }, (_, number) => `línea ${number}\n`).join('')

const echo = (before = '', between = '') => `import { readLines } from 'fgetwln'
  ${before}
  let text = ''
  for await (const lines of readLines(process.stdin).batches()) {
    text += lines.join('\\n') + '\\n'
    ${between}
  }
  process.stdout.write(text)`

function opened(path) {
  const fd = openSync(path)
  onTestFinished(() => closeSync(fd))
  return fd
}

describe('process.stdin', () => {
  test.each([
    ['a pipe', echo(), () => ({ input: TEXT })],
    [
      'a pipe that is faster than its reader',
      echo('', 'await new Promise((go) => setTimeout(go, 2))'),
      () => ({ input: TEXT }),
    ],
    ['a pipe that has been paused', echo('process.stdin.pause()'), () => ({ input: TEXT })],
    ['a file', echo(), () => ({ stdio: [opened(newFile(TEXT)), 'pipe', 'pipe'] })],
  ])('is read whole from %s', (_, script, options) => {
    expect(runScript(script, [], options()).out === TEXT).toBe(true)
  })

  test('gives a line at once, and lets the process end at an abort while the pipe is open', async () => {
    const run = startScript(`import { readLines } from 'fgetwln'
      const control = new AbortController()
      const reader = readLines(process.stdin, { signal: control.signal })
      console.log((await reader.next()).value)
      setTimeout(() => control.abort(), 10)
      await reader.next().catch((error) => console.log(error.name))`)
    run.child.stdin.write('one\ntw')
    await vi.waitFor(() => expect(run.out).toBe('one\nAbortError\n'), PATIENCE)
    expect(await run.ended).toBe(0)
  })
})
