import { checkCount, invalidArgument, mustBe } from '../../errors/checks.js'

type FetchOptions = { [Name in Exclude<keyof RequestInit, 'method' | 'body'>]?: RequestInit[Name] | undefined }

/** The options of `fetch`, and two more. */
export interface HttpSourceInit extends FetchOptions {
  /** How often to try again while no byte comes. The default is 7. */
  retries?: number | undefined
  /** A server that sends nothing for this many ms is asked again. The default is 15,000. */
  stallTimeout?: number | undefined
}

/** An object on a server, and how to ask for it. */
export interface Target {
  readonly url: string
  /** The URL with no query and no credentials. */
  readonly name: string
  readonly init: RequestInit
  readonly retries: number
  readonly stallTimeout: number
}

/** A timer for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** Checks the arguments of `httpSource`. The platform's own errors are dropped, as they show what they refuse. */
export function resolveTarget(address: string | URL, options: HttpSourceInit): Target {
  if (typeof options !== 'object' || options === null) throw mustBe('init', 'the options of fetch', options)
  const { retries = 7, stallTimeout = 15_000, ...rest } = options
  const url = parseUrl(address)
  const headers = parseHeaders(rest.headers)
  // `fetch` refuses a URL with credentials.
  if ((url.username || url.password) && !headers.has('authorization')) headers.set('authorization', basic(url))
  // A browser's cache makes the requests for one URL wait for each other, and may hold an older version.
  const init = { ...rest, cache: (rest as { cache?: string }).cache ?? 'no-store', headers, method: 'GET', body: null }
  const name = url.origin + url.pathname
  return {
    url: name + url.search,
    name,
    init: init as RequestInit,
    retries: checkCount('retries', retries, 0),
    stallTimeout: Math.min(
      stallTimeout === Infinity ? stallTimeout : checkCount('stallTimeout', stallTimeout, 1),
      LONGEST_TIMER_MS,
    ),
  }
}

function parseUrl(address: string | URL): URL {
  const base = (globalThis as { location?: { href: string } }).location?.href
  const isText = typeof address === 'string' || typeof address?.href === 'string'
  const url = isText && URL.canParse(String(address), base) ? new URL(address, base) : undefined
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url
  throw invalidArgument('httpSource needs a valid URL that starts with http:// or https://')
}

function parseHeaders(headers: RequestInit['headers']): Headers {
  try {
    return new Headers(headers)
  } catch {
    throw invalidArgument('httpSource was given a header whose name or value is not valid')
  }
}

/** RFC 7617. A URL holds its credentials in percent-encoded UTF-8. */
function basic({ username, password }: URL): string {
  const toByte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16))
  return `Basic ${btoa(`${username}:${password}`.replace(/%([\da-f]{2})/gi, toByte))}`
}
