import { afterAll, describe, expect, test } from 'vitest'
import { getEncoding, listEncodings } from '../../encodings/registry.js'
import { setSimd } from '../../encodings/simd/switch.js'
import { assertDecoder } from '../../src/testing/index.js'
import { seeded } from '../support/seeded.js'
import { isFuzzing } from './effort.js'

const { seed, numRuns } = seeded(20)
/** The fuzzer names one path at a time. */
const MODES = isFuzzing ? [process.env.FGETWLN_SIMD ?? 'always'] : ['always']
/** All of them take over a minute. */
const NAMES = isFuzzing ? listEncodings() : ['Shift_JIS']

afterAll(() => setSimd('auto'))

/** The codec, held to one path. */
function on(mode, codec) {
  const held = (method) => (input, state, atEnd) => {
    setSimd(mode)
    return codec[method](input, state, atEnd)
  }
  return { ...codec, decode: held('decode'), encode: held('encode') }
}

describe.each(NAMES)('%s', (name) => {
  const codec = getEncoding(name)
  // The plain path is the reference for both, so on the SIMD path `agreement` compares the two.
  const plain = on('never', codec)

  test.each(MODES)('keeps every law, with SIMD %s', (mode) => {
    // The single-byte encodings share one decoder, and the sweeps cover each table.
    const runs = codec.singleByte ? Math.ceil(numRuns / 8) : numRuns
    const { results } = assertDecoder(mode === 'never' ? plain : on(mode, codec), { seed, runs, reference: plain })
    const expected = [
      ...['valid-text', 'chunking', 'well-formed', 'isolation', 'resume', 'progress'],
      ...(codec.singleByte ? [] : ['bad-input', 'truncation', 'no-swallow', 'position', 'retry']),
      ...(mode === 'never' ? [] : ['agreement']),
    ]
    const passed = results.filter(({ status }) => status === 'passed').map(({ law }) => law)
    expect(passed).toEqual(expect.arrayContaining(expected))
  })
})
