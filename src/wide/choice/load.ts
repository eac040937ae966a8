import { type Deferred, deferred } from '../../../encodings/platform/index.js'

/** The parts of a reader that only `'auto'` needs. They load detection in their turn, once there is more than ASCII. */
export const autoParts: Deferred<typeof import('./auto.js')> = deferred(() => import('./auto.js'), 'auto')
