import type { Codec } from '../codec.js'

export function hasByteUnits(codec: Codec): boolean {
  return (codec.unitBytes ?? 1) === 1
}

/** Whether a raw byte can stand between any two characters, as `'escape'` needs. */
export function allowsEscape(codec: Codec): boolean {
  return codec.stateless === true && hasByteUnits(codec)
}

/** Whether the codec reads ASCII as ASCII, at least until it shifts. */
export function readsAscii(codec: Codec): boolean {
  return hasByteUnits(codec) && !codec.nelEndsLine
}

/** Whether the codec reads ASCII as ASCII, and gives meanings of its own to the bytes that UTF-8 uses. */
export function isLegacy(codec: Codec): boolean {
  return codec.stateless === true && readsAscii(codec) && !/^(UTF|CESU)-/.test(codec.name)
}
