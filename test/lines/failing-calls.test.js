// Failures that libuv reports in ways of its own on Windows, and that Wine does not show.
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { expect, onTestFinished, test, vi } from 'vitest'
import { readLines, readLinesSync } from '../../src/index.js'
import { fclose, fflush, fopen, fputws } from '../../src/stdio/index.js'
import { failure } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { isWindows } from '../support/processes.js'

const { newFile } = useFolder()

function replace(name, replacement) {
  const original = fs[name]
  const spy = vi.spyOn(fs, name).mockImplementation((...args) => replacement(original, ...args))
  syncBuiltinESMExports()
  onTestFinished(() => {
    spy.mockRestore()
    syncBuiltinESMExports()
  })
}

test.each([readLinesSync, readLines])('%o does not take locked bytes for the end of the file', async (read) => {
  const path = newFile('line\n'.repeat(1_000_000))
  // A read into several buffers gives the count so far when a later one fails.
  const upToLock = (readv, fd, buffers, position, ...rest) =>
    readv(fd, position > 0 ? buffers.slice(0, 1) : buffers, position, ...rest)
  const failAtLock = (plain, fd, target, start, length, position, callback) => {
    if (!(position > 0)) return plain(fd, target, start, length, position, callback)
    if (callback) return callback(failure('EBUSY'))
    throw failure('EBUSY')
  }
  for (const name of ['readv', 'readvSync']) replace(name, upToLock)
  for (const name of ['read', 'readSync']) replace(name, failAtLock)
  const reading = async () => {
    for await (const _ of read(path));
  }
  await expect(reading()).rejects.toMatchObject({ code: 'EBUSY' })
})

test.runIf(isWindows).each(['EOF', 'EAGAIN'])('a write that fails with %s has met a closed pipe', (code) => {
  const fp = fopen(newFile(''), 'w')
  onTestFinished(() => void fclose(fp))
  replace('writeSync', () => {
    throw failure(code)
  })
  expect([fputws('a', fp), fflush(fp), fp.errno]).toEqual([0, -1, 'EPIPE'])
})
