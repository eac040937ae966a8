import { expect, test } from 'vitest'
import { CLI, runNode } from '../support/processes.js'

test('3 MiB of bad bytes are escaped in a small heap', () => {
  const input = Buffer.alloc(3 * 2 ** 20, 0xff)
  const { status, bytes } = runNode(['--max-old-space-size=256', CLI, 'convert', '--on-invalid', 'escape'], { input })
  expect([status, bytes.equals(input)]).toEqual([0, true])
})
