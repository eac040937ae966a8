/** `npm run fuzz` sets the two variables. */
export const IS_FUZZING = process.env.FUZZ_SEED !== undefined

/** The settings of a fast-check property. One with few runs is a slow one, and the fuzzer too runs it less. */
export function seeded(runs) {
  const numRuns = Math.min(Number(process.env.FUZZ_RUNS ?? runs), 20 * runs)
  return { seed: Number(process.env.FUZZ_SEED ?? 20261), numRuns }
}
