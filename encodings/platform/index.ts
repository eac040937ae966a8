// The few operations that Node does faster than plain JavaScript. The web build puts web.ts in the place of node.ts.
export * from './node.js'
