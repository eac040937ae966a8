import type { Checkpoint } from '../errors/checkpoint.js'

/** What tells one version of a stored object from another. */
export type Identity = NonNullable<Checkpoint['object']>

export const FIND_CHANGE: unique symbol = /* @__PURE__ */ Symbol('find change')

/** A range source whose `version` never changes, and which has its own way to look at the object again. */
export interface Rechecked {
  /** Says how the object has changed, if it has. */
  [FIND_CHANGE](signal: AbortSignal): Promise<string | undefined>
}

export function describeChange(before: Identity, after: Identity): string {
  const describe = ({ size, version }: Identity): string =>
    `${size} bytes${version === undefined ? '' : ` of version ${version}`}`
  return `from ${describe(before)} to ${describe(after)}`
}
