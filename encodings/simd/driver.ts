// All that is of use only with the kernel, and so is loaded with it.
export { encodeInWindows } from './encode-utf8.js'
export { loadKernel } from './kernel.js'
export { kernelRulesFor } from './kernel-rules.js'
export { relay } from './relay.js'
