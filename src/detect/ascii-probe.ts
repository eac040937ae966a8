import type { Codec, DecodeResult } from '../../encodings/codec.js'
import { indexOf, isAscii, latin1Text } from '../../encodings/platform/index.js'

/**
 * The escape sequences with which ISO 2022 designates a set other than ASCII. Colour codes do not match, and nor does
 * `ESC ( B`, which terminals use too.
 */
const DESIGNATIONS = ['$B', '$@', '$A', '$(', '$)', '$*', '$+', '(I', '(J', '.A', '.F'].map((rest) => `\x1b${rest}`)

/** What shifts HZ to Chinese. */
export const HZ_SHIFT = '~{'

function anyOf(texts: readonly string[]): string {
  return texts.map((text) => text.replace(/[$(){*+.]/g, '\\$&')).join('|')
}

const DESIGNATION = new RegExp(anyOf(DESIGNATIONS))

/** The index of the first escape sequence that designates a set other than ASCII, or -1. */
export function findDesignation(bytes: Uint8Array): number {
  const first = indexOf(bytes, 0x1b)
  const index = first < 0 ? -1 : latin1Text(bytes, first).search(DESIGNATION)
  return index < 0 ? -1 : first + index
}

const probes = new Map<string, Codec>()

/**
 * Stands in for the encoding while `'auto'` has nothing to go by. It passes the text that every candidate reads alike,
 * and calls the first piece of evidence illegal: a byte outside ASCII, a designation, or one of `more`.
 */
export function probeFor(...more: string[]): Codec {
  const key = more.join()
  const probe = probes.get(key) ?? createProbe([...DESIGNATIONS, ...more])
  probes.set(key, probe)
  return probe
}

function createProbe(signs: readonly string[]): Codec {
  const evidence = new RegExp(`[\\x80-\\xff]|${anyOf(signs)}`)
  const firstBytes = [...new Set(signs.map((sign) => sign.charCodeAt(0)))]
  return {
    name: 'US-ASCII',
    stateless: true,
    findBoundary: () => 0,
    decode(bytes: Uint8Array, _state: number, atEnd: boolean): DecodeResult {
      const text = latin1Text(bytes)
      const upTo = (read: number) => ({ read, text: text.slice(0, read), state: 0 })
      if (!isAscii(bytes) || firstBytes.some((byte) => indexOf(bytes, byte) >= 0)) {
        const index = text.search(evidence)
        if (index >= 0) return { ...upTo(index), status: 'illegal', length: 1 }
        for (let cut = Math.max(0, text.length - 2); cut < text.length && !atEnd; cut++) {
          if (signs.some((sign) => sign.startsWith(text.slice(cut)))) return { ...upTo(cut), status: 'incomplete' }
        }
      }
      return { ...upTo(text.length), status: 'done' }
    },
  }
}

export const asciiProbe: Codec = probeFor()
