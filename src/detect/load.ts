import { type Deferred, deferred } from '../../encodings/platform/index.js'

/** Detection is loaded on first use. On the web that use throws, so nothing may be changed before it. */
export const detection: Deferred<typeof import('./index.js')> = deferred(() => import('./index.js'), 'auto')
