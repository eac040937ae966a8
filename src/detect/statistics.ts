import { deferred, latin1Text } from '../../encodings/platform/index.js'

const jschardet = deferred(() => import('jschardet'), 'auto')

/** jschardet looks no further. */
const MODEL_BYTES = 16 * 1024

/** Differences between scores far below this one are noise. */
const NOISE_SCORE = 0.02
/** Half the favourite's score costs this many bits, times the root of the evidence. */
const WEIGHT = 5
const MOST_HALVINGS = 3

/**
 * Asks jschardet, whose models know the byte pairs of each language. Returns a function from jschardet's names for an
 * encoding to the bits by which it trails the favourite. That counts for more the more `evidence` there is, in bytes
 * outside ASCII.
 */
export function consultStatistics(sample: Uint8Array, evidence: number): (names: readonly string[]) => number {
  const results = jschardet().chardet.detectAll(tellingLines(sample), { ignoreThreshold: true, compatNames: false })
  const scores = new Map(results.map(({ encoding, confidence }) => [encoding, confidence]))
  const top = results[0].confidence + NOISE_SCORE
  const weight = WEIGHT * Math.sqrt(evidence)
  return (names) => {
    const score = Math.max(...names.map((name) => scores.get(name) ?? 0)) + NOISE_SCORE
    return weight * Math.min(Math.log2(top / score), MOST_HALVINGS)
  }
}

/** The lines that are not ASCII, without the controls that jschardet takes for binary data. */
function tellingLines(sample: Uint8Array): Uint8Array {
  const lines = latin1Text(sample).split(/[\r\n]+/)
  const telling = lines.filter((line) => /[\x80-\xff]/.test(line))
  const text = [...new Set(telling)].map((line) => line.replace(/[^ -\xff]/g, ' ')).join('\n')
  return Uint8Array.from(`\n${text}`.slice(0, MODEL_BYTES), (char) => char.charCodeAt(0))
}
