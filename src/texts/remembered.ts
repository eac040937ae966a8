/** A program may take its labels from its input, so only this many are remembered. */
const MOST_LABELS = 100

/** Remembers what `resolve` makes of a bare label, as checking options takes longer than converting a short text. */
export function rememberingLabels<Options extends { encoding?: unknown }, T>(
  resolve: (options: string | Options) => T,
): (options: string | Options) => T {
  const known = new Map<string, T>()
  return (options) => {
    const label = typeof options === 'string' ? options : onlyLabel(options)
    if (label === undefined) return resolve(options)
    let result = known.get(label)
    if (result === undefined) {
      result = resolve(label)
      if (known.size < MOST_LABELS) known.set(label, result)
    }
    return result
  }
}

function onlyLabel(options: { encoding?: unknown }): string | undefined {
  for (const name in options) if (name !== 'encoding') return undefined
  return typeof options?.encoding === 'string' ? options.encoding : undefined
}
