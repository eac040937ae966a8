import type * as FastCheck from 'fast-check'
import { deferred } from '../../encodings/platform/index.js'
import { codeOf } from '../errors/coded-error.js'

const fastCheck = deferred(() => import('fast-check'))

/** A plain `import` of a missing package fails before any code runs, so it could not say what to install. */
function load(): typeof FastCheck {
  try {
    return fastCheck()
  } catch (cause) {
    if (!codeOf(cause)?.endsWith('MODULE_NOT_FOUND')) throw cause
    const message = 'fgetwln/testing needs the package fast-check; install it with: npm install --save-dev fast-check@4'
    throw Object.assign(new Error(message, { cause }), { code: 'ERR_MODULE_NOT_FOUND' })
  }
}

export const fc: typeof FastCheck = load()
