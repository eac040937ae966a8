import type { Codec } from '../../encodings/codec.js'
import { followsBom, getEncoding } from '../../encodings/registry.js'
import { mustBe } from '../errors/checks.js'

/** The only encodings that a guess may name, the likeliest first; or `undefined` for the usual ones. */
export type Candidates = readonly Codec[] | undefined

/** Checks the option `candidates`. A label that names no byte order stands for both. */
export function resolveCandidates(labels: unknown): Candidates {
  if (labels === undefined) return undefined
  if (!Array.isArray(labels) || labels.length === 0) {
    throw mustBe('candidates', "a list of labels such as ['shift_jis', 'euc-jp']", labels)
  }
  const codecs = Array.from(labels).flatMap((label: unknown) => {
    if (typeof label !== 'string' || label.toLowerCase() === 'auto')
      throw mustBe('each of candidates', 'the label of one encoding', label)
    const codec = getEncoding(label)
    return followsBom(label) ? [codec, getEncoding(codec.name.replace('LE', 'BE'))] : [codec]
  })
  return [...new Set(codecs)]
}

/** Whether the caller's candidates, if there are any, have this encoding. */
export function allows(candidates: Candidates, name: string): boolean {
  return candidates?.some((codec) => codec.name === name) ?? true
}
