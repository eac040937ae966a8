import type { Codec } from '../codec.js'

/** What the registry knows of an encoding before its first use. */
export interface EncodingEntry {
  /** The canonical name, which is also a label. */
  readonly name: string
  /** Its other labels. Case and punctuation are ignored, so one spelling of each is enough. */
  readonly labels: readonly string[]
  /** Makes the codec. The registry calls this at most once. */
  load(): Codec
}

/** Makes an entry from labels that are separated by spaces. */
export function entry(name: string, labels: string, load: () => Codec): EncodingEntry {
  return { name, labels: labels.match(/\S+/g) ?? [], load }
}
