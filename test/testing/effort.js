/** `npm run fuzz` sets the seed. `npm test` does not. */
export const isFuzzing = process.env.FUZZ_SEED !== undefined

/** The cases that always run, and those that only the fuzzer has time for. */
export const casesOf = (always, whenFuzzing) => (isFuzzing ? [...always, ...whenFuzzing] : always)
