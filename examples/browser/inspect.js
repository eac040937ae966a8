import { readLines } from 'fgetwln/web'

export const SHOWN_LINES = 100
export const SHOWN_COLUMNS = 1000

/** Reads a whole file. Returns its first lines, the bad sequences in those, and what there is to say about all of it. */
export async function inspect(file, encoding, signal) {
  const lines = []
  const damage = []
  const warnings = []
  let firstError
  const reader = readLines(file, {
    encoding,
    signal,
    onWarning: (warning) => warnings.push(warning.message),
    onInvalid(error) {
      firstError ??= error
      if (error.line <= SHOWN_LINES && error.column <= SHOWN_COLUMNS) damage.push(error)
      return '\ufffd'
    },
  })
  for await (const batch of reader.batches()) lines.push(...batch.slice(0, SHOWN_LINES - lines.length))
  return { reader, lines, damage, firstError, warnings }
}

/** The file in UTF-8, with its own line ends, and U+FFFD for each bad sequence. */
export async function convert(file, encoding) {
  const parts = []
  const reader = readLines(file, { encoding, keepEnds: true, onInvalid: 'replace', onWarning() {} })
  for await (const batch of reader.batches()) parts.push(new Blob([batch.join('')]))
  return new Blob(parts, { type: 'text/plain;charset=utf-8' })
}
