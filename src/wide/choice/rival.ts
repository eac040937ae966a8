import type { Rival } from '../../detect/detection.js'

/** How a `WARN_UNSURE` ends. */
export function describeRival({ encoding, ours, theirs }: Rival): string {
  const reading = `${encoding} reads ${JSON.stringify(theirs)} for ${JSON.stringify(ours)}`
  return `${reading}; if that is right, name the encoding: '${encoding.toLowerCase()}'`
}
