import { deferred, environment, ifLoaded, loadTable } from '../platform/index.js'
import { HOST_IS_BIG_ENDIAN } from '../shared/text-builder.js'
import type { Kernel } from './kernel.js'

const driver = deferred(() => import('./kernel.js'), 'encoding')

/** `'auto'` uses the fast paths where they pay. The other two let a test run either path on any input. */
type SimdMode = 'auto' | 'always' | 'never'

/** A shorter input is done sooner by a plain codec. */
const SHORTEST_INPUT = 64
/** The plain codecs get through about this much in the time that the kernel takes to load. */
const WARM_UP = 24 * 1024

const fromEnvironment = environment('FGETWLN_SIMD')
let mode: SimdMode = fromEnvironment === 'always' || fromEnvironment === 'never' ? fromEnvironment : 'auto'
let offered = 0
/** `null` once it has failed to load. */
let kernel: Kernel | null | undefined

/** Overrides the environment variable `FGETWLN_SIMD`, which takes the same values. */
export function setSimd(newMode: SimdMode): void {
  mode = newMode
}

/** Whether an input of this length should take a fast path. */
export function wantsFastPath(length: number): boolean {
  return mode === 'auto' ? length >= SHORTEST_INPUT : mode === 'always'
}

/** Returns the kernel for an input that wants a fast path, or `null` if it is too early for that or there is none. */
export function kernelFor(length: number): Kernel | null {
  if (kernel !== undefined) return kernel
  offered += length
  if (mode === 'auto' && offered <= WARM_UP) return null
  // On the web it arrives later, and the plain codecs go on meanwhile.
  const code = ifLoaded(() => loadTable<string>('kernel'))
  if (ifLoaded(driver) && code !== undefined) kernel = loadKernel(code)
  return kernel ?? null
}

function loadKernel(code: string): Kernel | null {
  // Tables are copied in as the host stores them, and WebAssembly is little-endian.
  if (HOST_IS_BIG_ENDIAN) return null
  try {
    return new (driver().Kernel)(code)
  } catch {
    // No WebAssembly, no SIMD, or no address space for the memory. The plain codecs give the same results.
    return null
  }
}
