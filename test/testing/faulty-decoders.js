// Decoders and codecs that are right, unless a switch turns on one realistic fault.
import { TextDecoder as WhatwgDecoder } from '@exodus/bytes/encoding.js'
import { getEncoding } from '../../encodings/registry.js'

const NOTHING = new Uint8Array()
const isLetter = (byte) => byte >= 0x61 && byte <= 0x7a

/**
 * Makes a decoder in the shape of `TextDecoder` from `step(bytes, at)`, which gives `[length, text]` for a sequence,
 * `[length]` for a bad one, and nothing for one that is cut.
 */
function streaming(encoding, step, faults) {
  const shared = { held: NOTHING }
  const fatal = faults.fatal ?? true
  const bad = () => {
    if (fatal) throw faults.crashesAtError ? new ReferenceError('offset is not defined') : new TypeError('bad input')
    return '\ufffd'
  }
  const create = () => {
    const memory = faults.sharesState ? shared : {}
    memory.held = NOTHING
    return {
      decode(chunk = NOTHING, { stream = false } = {}) {
        if (faults.emptyChunkResets && stream && chunk.length === 0) memory.held = NOTHING
        if (faults.ignoresByteOffset) chunk = new Uint8Array(chunk.buffer, 0, chunk.length)
        const [least, most] = faults.fastPathSkipsPending ?? []
        if (chunk.length >= least && chunk.length <= most && chunk.every(faults.isFast ?? isLetter)) {
          const text = new WhatwgDecoder(encoding).decode(chunk)
          return stream || memory.held.length === 0 ? text : text + bad()
        }
        if (faults.spreads && chunk.every(faults.spreads)) String.fromCharCode(...chunk)
        const bytes = memory.held.length === 0 ? chunk : Buffer.concat([memory.held, chunk])
        if (!stream && !faults.keepsStateAfterError) memory.held = NOTHING
        let text = ''
        let at = 0
        while (at < bytes.length) {
          const found = step(bytes, at)
          if (!found) break
          text += found[1] ?? bad()
          at += found[0]
        }
        const rest = bytes.subarray(at)
        if (stream || faults.keepsStateAfterError) memory.held = faults.keepsCallersChunk ? rest : Uint8Array.from(rest)
        if (faults.forgetsBetweenChunks || (faults.holdsTwoBytesOnly && rest.length > 2)) memory.held = NOTHING
        if (!stream && rest.length > 0 && !faults.dropsTail) text += bad()
        if (!stream) memory.held = NOTHING
        if (faults.dropsOneBomEver && !memory.hasBegun) text = text.replace(/^\ufeff/, '')
        memory.hasBegun ||= text !== '' || at > 0
        if (faults.stripsBomFromEachChunk) text = text.replace(/^\ufeff/, '')
        return faults.hasFixedBuffer ? text.slice(0, 0x10000) : text
      },
    }
  }
  return { encoding, create, fatal }
}

export function utf8Decoder(faults = {}) {
  const step = (bytes, at) => {
    const lead = bytes[at]
    if (lead < 0x80) return [1, String.fromCharCode(lead)]
    if (lead < (faults.acceptsOverlongPair ? 0xc0 : 0xc2) || lead > 0xf4) return [1]
    const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4
    let [low, high] = [0x80, 0xbf]
    if (lead === 0xe0) low = 0xa0
    if (lead === 0xf0 && !faults.acceptsOverlongFour) low = 0x90
    if (lead === 0xed && !faults.acceptsSurrogates) high = 0x9f
    if (lead === 0xf4 && !faults.wrapsPastLastCodePoint) high = 0x8f
    let value = lead & (0x7f >> length)
    for (let i = 1; i < length; i++) {
      if (at + i === bytes.length) return undefined
      const trail = bytes[at + i]
      const isChecked = !(faults.skipsLastTrailCheck && i === 3)
      if (isChecked && (trail < low || trail > high)) return [faults.swallowsBadTrail ? i + 1 : i]
      value = (value << 6) | (trail & 0x3f)
      low = 0x80
      high = 0xbf
    }
    if (value === faults.rejects) return [length]
    return [length, faults.truncatesAstral ? String.fromCharCode(value) : String.fromCodePoint(value % 0x110000)]
  }
  return streaming('utf-8', step, faults)
}

export function utf16Decoder(faults = {}) {
  const step = (bytes, at) => {
    if (at + 2 > bytes.length) return undefined
    const unit = bytes[at] | (bytes[at + 1] << 8)
    if (unit >> 11 !== 0x1b || (faults.passesLoneLow && unit >= 0xdc00)) return [2, String.fromCharCode(unit)]
    if (unit >= 0xdc00) return [2]
    if (at + 4 > bytes.length) return undefined
    const next = bytes[at + 2] | (bytes[at + 3] << 8)
    return next >> 10 === 0x37 ? [4, String.fromCharCode(unit, next)] : [faults.swallowsAfterHigh ? 4 : 2]
  }
  return streaming('utf-16le', step, faults)
}

/** `faults.table` maps a sequence, as a number, to other text. */
export function shiftJisDecoder(faults = {}) {
  const table = new Map(faults.table)
  const whatwg = new WhatwgDecoder('shift_jis')
  const step = (bytes, at) => {
    const lead = bytes[at]
    const length = (lead > 0x80 && lead < 0xa0) || (lead >= 0xe0 && lead <= 0xfc) ? 2 : 1
    if (at + length > bytes.length) return undefined
    const key = length === 1 ? lead : (lead << 8) | bytes[at + 1]
    if (!table.has(key)) table.set(key, whatwg.decode(bytes.subarray(at, at + length)))
    if (!table.get(key).startsWith('\ufffd')) return [length, table.get(key)]
    const sparesTrail = length === 2 && bytes[at + 1] < 0x80 && bytes[at + 1] !== faults.swallows
    return [sparesTrail ? 1 : length]
  }
  return streaming('shift_jis', step, faults)
}

/** WHATWG's decoder, with each output passed through `edit(text, chunk)`. */
export function editedDecoder(encoding, edit) {
  const create = () => {
    const inner = new WhatwgDecoder(encoding, { fatal: true })
    return { decode: (chunk, options) => edit(inner.decode(chunk, options), chunk) }
  }
  return { encoding, create }
}

/** A decoder over a built-in codec. With `forgetsShift`, each chunk starts in the initial state. */
export function shiftingDecoder(encoding, faults = {}) {
  const create = () => {
    const codec = getEncoding(encoding)
    let held = NOTHING
    let state = 0
    return {
      decode(chunk = NOTHING, { stream = false } = {}) {
        const bytes = Buffer.concat([held, chunk])
        const isFast = faults.fastPathForgetsShift && chunk.length >= 512 && held.length === 0 && !chunk.includes(0x1b)
        const result = codec.decode(bytes, faults.forgetsShift || isFast ? 0 : state, !stream)
        held = stream ? bytes.subarray(result.read) : NOTHING
        state = stream ? result.state : result.state & (faults.keepsStateBits ?? 0)
        if (result.status === 'illegal' || (result.status === 'incomplete' && !stream)) throw new TypeError('bad input')
        return faults.edit?.(result.text, bytes) ?? result.text
      },
    }
  }
  return { encoding, create }
}

const [SHIFT_OUT, SHIFT_IN, ACCENT] = [0x0e, 0x0f, 0xc2]
const GREEK = 'αβγδεζηθικλμνξοπρστυφχψω'
const ACCENTED = { a: 'á', e: 'é', o: 'ó' }

/** An encoding that no registry knows: ASCII, Greek between SO and SI, and a prefix for an accent. */
export function toyCodec(faults = {}) {
  let hiddenState = 0
  let failures = 0
  const charAt = (bytes, at, state) => {
    if (bytes[at] === ACCENT) return ACCENTED[String.fromCharCode(bytes[at + 1])]
    if (bytes[at] >= 0x80) return faults.replacesSilently ? '\ufffd' : undefined
    if (state === 0 || bytes[at] <= 0x20) return String.fromCharCode(bytes[at])
    return faults.hasWrongEntry && bytes[at] === 0x6b ? 'κ' : GREEK[bytes[at] - 0x61]
  }
  const reject = (bytes, at, text, state) => {
    if (faults.failsOnlyOnce && failures++ % 2 === 1) return { status: 'illegal', read: at, text, state: 0, length: 1 }
    const read = faults.advancesPastError && at + 1 < bytes.length ? at + 1 : at
    const length = faults.swallowsAfterAccent && bytes[at] === ACCENT ? 2 : faults.givesZeroLength ? 0 : 1
    return { status: 'illegal', read, text: faults.losesTextBeforeError ? '' : text, state, length }
  }
  const decode = (bytes, given, atEnd) => {
    let state = faults.hidesState && given === 1 ? hiddenState : given
    let text = ''
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === SHIFT_OUT || bytes[at] === SHIFT_IN) {
        state = Number(bytes[at] === SHIFT_OUT)
        hiddenState = state
        continue
      }
      if (bytes[at] === ACCENT && at + 1 === bytes.length) {
        if (faults.dropsTail && atEnd) break
        return { status: 'incomplete', read: at, text, state }
      }
      if (faults.holdsBackCr && bytes[at] === 0x0d && at + 1 === bytes.length && !atEnd) {
        return { status: 'incomplete', read: at, text, state }
      }
      const char = charAt(bytes, at, state)
      if (char === undefined) return reject(bytes, at, text, state)
      text += char
      if (bytes[at] === ACCENT) at++
    }
    return { status: 'done', read: bytes.length, text, state }
  }
  return { name: 'toy', decode, encode: encodeToy, stateless: faults.claimsStateless }
}

function encodeToy(text, given, atEnd) {
  const bytes = []
  let state = given
  const shiftTo = (wanted) => {
    if (state !== wanted) bytes.push(wanted === 1 ? SHIFT_OUT : SHIFT_IN)
    state = wanted
  }
  for (let read = 0; read < text.length; read++) {
    const unit = text.charCodeAt(read)
    const base = unit < 0x100 && Object.keys(ACCENTED).find((letter) => ACCENTED[letter] === text[read])
    if (base) {
      bytes.push(ACCENT, base.charCodeAt(0))
    } else if (GREEK.includes(text[read])) {
      shiftTo(1)
      bytes.push(0x61 + GREEK.indexOf(text[read]))
    } else if (unit < 0x80 && unit !== SHIFT_OUT && unit !== SHIFT_IN) {
      shiftTo(0)
      bytes.push(unit)
    } else {
      return { status: 'illegal', read, bytes: Uint8Array.from(bytes), state }
    }
  }
  if (atEnd) shiftTo(0)
  return { status: 'done', read: text.length, bytes: Uint8Array.from(bytes), state }
}
