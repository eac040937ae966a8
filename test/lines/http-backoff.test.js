// Apart from http-source.test.js, as the fake clock would take in the timers of its connections.
import { expect, test, vi } from 'vitest'
import { Backoff, retryAfter } from '../../src/sources/http/backoff.js'
import { Setback } from '../../src/sources/http/errors.js'

vi.useFakeTimers()
vi.spyOn(Math, 'random').mockReturnValue(0)

async function waitAfter(backoff, asked) {
  const start = Date.now()
  await Promise.all([backoff.after(new Setback(new Error('failed'), asked), []), vi.runAllTimersAsync()])
  return Date.now() - start
}

test('the waits double up to a bound, and then it gives up', async () => {
  const backoff = new Backoff(9)
  const waits = []
  while (waits.length < 9) waits.push(await waitAfter(backoff))
  expect(waits).toEqual([100, 200, 400, 800, 1600, 3200, 6400, 10_000, 10_000])
  await expect(waitAfter(backoff)).rejects.toThrow('failed; gave up after 10 attempts')
})

test('after progress there is no wait, unless the server asks for one', async () => {
  const backoff = new Backoff(1)
  for (const asked of [0, 30_000]) {
    backoff.noteProgress()
    expect(await waitAfter(backoff, asked)).toBe(asked)
  }
})

test.each([
  [{ 'retry-after': '7' }, 7000],
  [{ 'retry-after': 'Tue, 01 Sep 2026 10:00:02 GMT', date: 'Tue, 01 Sep 2026 10:00:00 GMT' }, 2000],
  [{ 'retry-after': 'soon' }, 0],
  [{}, 0],
])('%j asks for %d ms', (headers, wait) => {
  expect(retryAfter(new Headers(headers))).toBe(wait)
})
