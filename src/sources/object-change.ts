import type { Checkpoint } from '../errors/checkpoint.js'

/** What tells one version of a stored object from another. */
export type Identity = NonNullable<Checkpoint['object']>

export function describeChange(before: Identity, after: Identity): string {
  const describe = ({ size, version }: Identity): string =>
    `${size} bytes${version === undefined ? '' : ` of version ${version}`}`
  return `from ${describe(before)} to ${describe(after)}`
}
