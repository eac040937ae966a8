/** Returns a function that calls `make` at its first call, and gives that result ever after. */
export function once<T extends object | string>(make: () => T): () => T {
  let value: T | undefined
  return () => {
    value ??= make()
    return value
  }
}
