import type * as FastCheck from 'fast-check'
import { deferred } from '../../encodings/platform/index.js'
import { codeOf } from '../errors/coded-error.js'

const fastCheck = deferred(() => import('fast-check'))

const OLDEST_MAJOR = 3

function lacking(what: string, cause?: unknown): Error {
  const message = `fgetwln/testing needs ${what}; install it with: npm install --save-dev fast-check@4`
  return Object.assign(new Error(message, { cause }), { code: 'ERR_MODULE_NOT_FOUND' })
}

/** A plain `import` of a missing package fails before any code runs, so it could not say what to install. */
function load(): typeof FastCheck {
  try {
    const found = fastCheck()
    if (Number.parseInt(found.__version, 10) >= OLDEST_MAJOR) return found
  } catch (cause) {
    throw codeOf(cause)?.endsWith('MODULE_NOT_FOUND') ? lacking('the package fast-check', cause) : cause
  }
  throw lacking(`fast-check ${OLDEST_MAJOR} or later`)
}

export const fc: typeof FastCheck = load()
