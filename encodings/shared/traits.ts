import type { Codec } from '../codec.js'

export function hasByteUnits(codec: Codec): boolean {
  return (codec.unitBytes ?? 1) === 1
}

/** Whether a raw byte can stand between any two characters, as `'escape'` needs. */
export function allowsEscape(codec: Codec): boolean {
  return codec.stateless === true && hasByteUnits(codec)
}
