import { expect, test, vi } from 'vitest'
import { CLI, PATIENCE, startNode } from '../support/processes.js'
import { asTerminal } from '../support/terminal.js'

test.each(['check', 'convert'])(
  '%s shows progress on a terminal, and erases it; elsewhere it shows none',
  async (command) => {
    const runs = [asTerminal(2), []].map((flags) => startNode([...flags, CLI, command]))
    await vi.waitFor(() => {
      for (const run of runs) run.child.stdin.write('line\n')
      expect(runs[0].err).toMatch(/<stdin>: 0\.0 MiB/)
    }, PATIENCE)
    for (const run of runs) run.child.stdin.end()
    expect(await Promise.all(runs.map((run) => run.ended))).toEqual([0, 0])
    expect([runs[0].err.endsWith('\r\x1b[K'), runs[1].err]).toEqual([true, ''])
  },
)

test('a result erases the progress line before it is printed', async () => {
  const run = startNode([...asTerminal(1, 2), CLI, 'check', '-q'])
  await vi.waitFor(() => {
    run.child.stdin.write('line\n')
    expect(run.err).toMatch(/MiB$/)
  }, PATIENCE)
  const shown = run.err.length
  run.child.stdin.write(Uint8Array.of(0xff, 0x0a))
  await vi.waitFor(() => {
    expect(run.out).toContain('FF')
    expect(run.err.slice(shown)).toMatch(/\[K(?!<stdin>)/)
  }, PATIENCE)
  run.child.stdin.end()
  expect(await run.ended).toBe(1)
})
