import { checkOptionNames, isBytes, mustBe } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { findIdleOptions, warnOfIdleOptions } from '../errors/idle-options.js'
import { createDriver } from '../lines/create-driver.js'
import { recognise } from '../lines/input.js'
import { type LineSettings, resolveLineOptions } from '../lines/options.js'
import { isArrayBuffer } from '../sources/chunk-source.js'
import { runSync } from '../sources/task.js'
import { nextBlock } from '../wide/blocks.js'
import { WIDE_UNIT } from '../wide/deliver/line.js'
import { MAX_STRING_UNITS, oldHeapBytes, SAFE_UNITS } from '../wide/deliver/line-limit.js'
import type { ReaderOptions } from '../wide/options.js'
import type { WideReader } from '../wide/reader.js'
import { plainDecoder } from './plain-text.js'
import { rememberingLabels } from './remembered.js'

/** The reader's options that apply to a text as a whole. */
export type DecodeOptions = Pick<
  ReaderOptions,
  'encoding' | 'bom' | 'onInvalid' | 'fallback' | 'tidy' | 'candidates' | 'onWarning'
>

/** The first use of the text copies its pieces into one string. */
const HEAP_SHARE = 1 / 2
let heap: number | undefined

const prepare = /* @__PURE__ */ rememberingLabels((options: string | DecodeOptions) => {
  const settings = resolveDecodeOptions(options)
  return { settings, decodePlain: plainDecoder(settings) }
})

/**
 * Returns the whole text of some bytes, with its line ends as they are. In place of options it takes a label.
 *
 * ```ts
 * const text = decode(await readFile('orders.csv'), 'shift_jis')
 * ```
 *
 * @throws An `IllegalSequenceError` at a bad sequence.
 */
export function decode(input: Uint8Array | ArrayBuffer, options: string | DecodeOptions = {}): string {
  const bytes = isBytes(input) ? input : isArrayBuffer(input) ? new Uint8Array(input) : undefined
  if (bytes === undefined) throw mustBe('the bytes to decode', 'a Uint8Array or an ArrayBuffer', input)
  const { settings, decodePlain } = prepare(options)
  warnOfIdleOptions(settings)
  const plain = decodePlain?.(bytes)
  if (plain !== undefined) return plain

  let text = ''
  let isWide = false
  runSync(
    createDriver(recognise(bytes, false), settings, false).pull((reader) => {
      for (let block = nextText(reader); block !== undefined; block = nextText(reader)) {
        isWide ||= WIDE_UNIT.test(block)
        if (text.length > SAFE_UNITS) checkRoom(text.length + block.length, isWide, bytes.length)
        text += block
      }
    }),
  )
  return text
}

function checkRoom(units: number, isWide: boolean, bytes: number): void {
  heap ??= oldHeapBytes()
  const most = Math.min(MAX_STRING_UNITS, Math.floor((heap * HEAP_SHARE) / (isWide ? 2 : 1)))
  if (units <= most) return
  const problem = `the text of ${bytes} bytes is too long for one string, which can have ${most} code units here`
  const advice = 'read it with readLines or a decode stream'
  throw codedError(
    'EOVERFLOW',
    `${problem}; ${advice}${most < MAX_STRING_UNITS ? ', or raise --max-old-space-size' : ''}`,
    RangeError,
  )
}

/** An `onInvalid` function may return `null`, which drops the whole of a line. */
export function nextText(reader: WideReader): string | undefined {
  return nextBlock(reader, typeof reader.settings.onInvalid === 'function')
}

export function resolveDecodeOptions(options: string | DecodeOptions): LineSettings {
  if (typeof options !== 'string') checkOptionNames(options)
  const given: DecodeOptions = typeof options === 'string' ? { encoding: options } : options
  const { encoding, bom, onInvalid, fallback, tidy, candidates, onWarning } = given
  const taken = { encoding, bom, onInvalid, fallback, tidy, candidates, onWarning }
  const settings = resolveLineOptions({ ...taken, keepEnds: true, maxLineBytes: Infinity })
  return { ...settings, idleOptions: findIdleOptions(given, settings.encoding) }
}
