export function isLowSurrogate(unit: number): boolean {
  return unit >= 0xdc00 && unit <= 0xdfff
}

export function isSurrogate(codePoint: number): boolean {
  return codePoint >= 0xd800 && codePoint <= 0xdfff
}

const SURROGATE_PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g

export function countCodePoints(text: string): number {
  let count = text.length
  while (SURROGATE_PAIRS.test(text)) count--
  return count
}
