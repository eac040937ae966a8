// What is loaded when there is first something to judge.
export { findChallenger } from './guess.js'
export { judge, recognise } from './judge.js'
export { readAll } from './reading.js'
export { Sampler, takeWords } from './sample.js'
export { findWiderForm } from './seven-bit.js'
