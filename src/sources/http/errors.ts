import { type CodedError, codedError } from '../../errors/coded-error.js'

const HINTS: Record<number, string | undefined> = {
  401: 'it wants valid credentials',
  403: 'access is denied; a presigned URL may have expired',
  404: 'there is no such object',
}

/** A failure that another attempt may not meet. It never reaches the caller, who gets its `error` in the end. */
export class Setback {
  readonly error: CodedError
  /** The wait that the server asked for, in ms. */
  readonly wait: number

  constructor(error: CodedError, wait = 0) {
    this.error = error
    this.wait = wait
  }
}

export function isPassingStatus(status: number): boolean {
  return status === 408 || status === 429 || status >= 500
}

/** The server's own words stay out of the message, as they may repeat the URL. */
export function statusError(name: string, status: number): CodedError {
  const hint = HINTS[status] === undefined ? '' : `: ${HINTS[status]}`
  const message = `${name}: the server answered with the status ${status}${hint}`
  return Object.assign(codedError('ERR_HTTP_STATUS', message), { status })
}

export function rangeError(name: string, problem: string): CodedError {
  return codedError('ERR_HTTP_RANGE', `${name}: ${problem}`)
}

export function changedError(name: string, how: string): CodedError {
  const message = `${name}: the object has changed while it was being read, ${how}; start again`
  return Object.assign(codedError('ERR_SOURCE_CHANGED', message), { how })
}

export function connectionSetback(name: string, offset: number, cause: string): Setback {
  return new Setback(codedError('ERR_HTTP_CONNECTION', `${name}: the connection failed at byte ${offset} (${cause})`))
}

/** Why `fetch` failed, less any word that could be a URL with a query or credentials. */
export function causeOf(error: unknown): string {
  const { cause = error } = error as { cause?: unknown }
  const { message, code } = cause as { message?: string; code?: string }
  return String(message || code).replace(/\S*[?@]\S*/g, '<URL>')
}
