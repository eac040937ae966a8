import { type Deferred, deferred, environment, ifLoaded } from '../platform/index.js'
import type { Kernel } from './kernel.js'

/** It is there once `kernelFor` has given one. */
export const driver: Deferred<typeof import('./driver.js')> = deferred(() => import('./driver.js'), 'encoding')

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
  kernel = ifLoaded(() => driver().loadKernel())
  return kernel ?? null
}
