/** An error with a `code`, as Node's own have. */
export type CodedError = Error & { readonly code: string }

export function codedError(code: string, message: string, Kind: new (message: string) => Error = Error): CodedError {
  return Object.assign(new Kind(message), { code })
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code
  return typeof code === 'string' ? code : undefined
}

/** How a message names its input. */
export function nameOf(path: string | undefined): string {
  return path ?? '<input>'
}

export function toHex(bytes: Uint8Array): string {
  let hex = ''
  for (const byte of bytes) hex += (byte < 0x10 ? ' 0' : ' ') + byte.toString(16)
  return hex.slice(1).toUpperCase()
}

/** `limit` is `maxLineBytes`, or else says what the line is too long for, and what to try. */
export function lineTooLong(
  limit: number | string,
  place: { path?: string; line: number; offset: number },
  isRelative = false,
): CodedError {
  const problem =
    typeof limit === 'string'
      ? limit
      : `longer than the limit of ${limit} bytes; check the encoding and the line terminator, or raise maxLineBytes`
  const message = `${nameOf(place.path)}${isRelative ? '' : `:${place.line}`}: the line at byte ${place.offset} is ${problem}`
  return Object.assign(codedError('EOVERFLOW', message, RangeError), place)
}
