// What is loaded when there is first something to judge.
export { findChallenger } from './guess.js'
export { isCertainUtf8, judge, recognise } from './judge.js'
export { readAll } from './reading.js'
export { Sampler } from './sample.js'
export { findWiderForm } from './seven-bit.js'
export { bytesOf, takeWords } from './words.js'
