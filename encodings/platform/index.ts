// All that differs between Node and the web. The web build puts web.ts in the place of node.ts.
export { type Deferred, deferred, ifLoaded, loadGroups, NotLoadedError, whenLoaded } from './deferred.js'
export * from './node.js'
