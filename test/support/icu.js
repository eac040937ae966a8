// ICU's converters, through its program `uconv`. Each function takes many short inputs, and gives `null` for one that is
// rejected. An input must end in the initial shift state.
import { execFileSync } from 'node:child_process'

/** Parts the inputs. Every EBCDIC page has these characters, and no input has them in a row. */
const FENCE = '<:>'

const uconv = (args, input) => execFileSync('uconv', args, { input, maxBuffer: 2 ** 28 })
const fenceIn = (label) => uconv(['-f', 'utf-8', '-t', label], FENCE)

function split(output, fence, count) {
  const parts = output.split(fence).slice(0, -1)
  if (parts.length !== count) throw new Error('uconv lost its place')
  return parts
}

export function icuDecodeEach(label, inputs) {
  const fence = fenceIn(label)
  const input = Buffer.concat(inputs.flatMap((bytes) => [Buffer.from(bytes), fence]))
  const output = String(uconv(['--from-callback', 'escape-c', '-f', label, '-t', 'utf-8'], input))
  return split(output, FENCE, inputs.length).map((text) => (text.includes('\\x') ? null : text))
}

export function icuEncodeEach(label, texts) {
  const output = uconv(['--to-callback', 'skip', '-f', 'utf-8', '-t', label], texts.join(FENCE) + FENCE)
  const parts = split(output.toString('latin1'), fenceIn(label).toString('latin1'), texts.length)
  return parts.map((part) => (part === '' ? null : Buffer.from(part, 'latin1')))
}
