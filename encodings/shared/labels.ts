import type { EncodingEntry } from './entry.js'

/**
 * Drops case, punctuation, and the year of an edition, as in `ISO_8859-1:1987`. But `Shift_JIS:2004` is an encoding of its
 * own. Outside ASCII only dashes are dropped.
 */
export function keyOf(label: string): string {
  return label.toLowerCase().replace(/:(?!2004)\d{4}\W*$|[^a-z0-9\xa1-\uffff]|[\u2010-\u2015]/g, '')
}

/**
 * The key under which an entry has a page's number, or else `key` itself. Microsoft and IBM number some pages
 * differently, so `x-windows-874` and `874` are `cp874`, while `x-IBM930` and `CCSID00930` are `ibm930`.
 */
export function withUsualPrefix(key: string): string {
  return key
    .replace(/^(?:x?(?:cp|ms|mswin|win|windows|dos))?0*(?=\d+$)/, 'cp')
    .replace(/^(?:(?:x|cs|cp)?ibm|ccsid)0*(?=\d+$)/, 'ibm')
}

/** The name and all the labels of an entry. */
export function labelsOf({ name, labels, orderless = '', signed = '', smaller }: EncodingEntry): string[] {
  return `${name} ${orderless} ${smaller?.labels ?? ''} ${labels} ${signed}`.trim().split(/\s+/)
}

/** The keys of labels that are separated by spaces, each between two spaces. One pass over all costs far less. */
export function keysOf(labels: string): string {
  return ` ${labels.toLowerCase().replace(/:(?!2004)\d{4}(?!\S)|[^a-z0-9\s]/g, '')} `.replaceAll('\n', ' ')
}
