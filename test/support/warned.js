import { expect } from 'vitest'
import { readLinesSync } from '../../src/index.js'
import { cut, drain } from './chunks.js'

/** The lines, the error and the warnings of a read, which must be the same whole and a byte at a time. */
export function readWarned(bytes, options = {}) {
  const [whole, ...others] = [bytes, cut(bytes, [bytes.length > 5000 ? 1001 : 1])].map((source) => {
    const warnings = []
    const onWarning = ({ code, line, offset, message }) => warnings.push({ code, line, offset, message })
    return { ...drain(readLinesSync(source, { ...options, onWarning })), warnings }
  })
  for (const other of others) expect(other).toEqual(whole)
  return { ...whole, codes: whole.warnings.map(({ code }) => code) }
}
