import type { Warnings } from '../errors/warnings.js'

export function warnOfChange(warnings: Warnings, change: string): void {
  warnings.report('WARN_CHANGED', `${change}, so the lines may mix two versions; start again`)
}
