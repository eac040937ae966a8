// What a reader must deliver, worked out the slow and plain way: one sequence at a time, with no runs and no window.

/** The characters and bad sequences from `offset` to `end`, each with the position after it. */
export function* sequencesOf(codec, bytes, offset, state, end = bytes.length) {
  for (let size = 1; offset < end; ) {
    const atEnd = offset + size >= end
    const result = codec.decode(bytes.subarray(offset, Math.min(offset + size, end)), state, atEnd)
    if (result.read === 0 && result.status === 'incomplete' && !atEnd) {
      size++
      continue
    }
    if (result.read > 0) {
      const start = offset
      offset += result.read
      state = result.state
      if (result.text === '') yield { char: '', start, offset, state }
      for (const char of result.text) yield { char, start, offset, state }
    } else {
      const incomplete = result.status === 'incomplete'
      const bad = { offset, state, incomplete, bytes: bytes.slice(offset, incomplete ? end : offset + result.length) }
      offset += bad.bytes.length
      state = result.stateAfter ?? state
      yield { bad, offset, state }
    }
    size = 1
  }
}

function terminatorLength(items, index, codec, newline) {
  const any = ['\r\n', '\r', '\n', ...(codec.nelEndsLine ? ['\r\u0085', '\u0085'] : [])]
  const candidates = (newline === 'any' ? any : [newline].flat()).toSorted((a, b) => b.length - a.length)
  const found = candidates.find((text) => [...text].every((char, i) => items[index + i]?.char === char))
  return found === undefined ? 0 : [...found].length
}

/** Groups the input into lines: `{ body, terminator, offset, state }`, with the position after the line. */
function frame(codec, bytes, { newline = 'any', recordLength }) {
  const lines = []
  if (recordLength !== undefined) {
    for (let offset = 0, state = 0; offset < bytes.length; offset += recordLength) {
      const end = Math.min(offset + recordLength, bytes.length)
      const short = { bad: { offset, state, incomplete: true, bytes: bytes.slice(offset) }, state }
      const items = end - offset < recordLength ? [short] : [...sequencesOf(codec, bytes, offset, state, end)]
      state = items.at(-1).state
      lines.push({ body: items.filter((item) => item.char !== ''), terminator: [], offset: end, state })
    }
    return lines
  }
  const all = [...sequencesOf(codec, bytes, 0, 0)]
  const items = all.filter((item) => item.char !== '')
  let start = 0
  for (let index = 0; index < items.length; ) {
    const length = terminatorLength(items, index, codec, newline)
    if (length > 0) {
      const { offset, state } = items[index + length - 1]
      lines.push({ body: items.slice(start, index), terminator: items.slice(index, index + length), offset, state })
      start = index + length
    }
    index += length || 1
  }
  const { offset, state } = all.at(-1) ?? {}
  if (start < items.length) lines.push({ body: items.slice(start), terminator: [], offset, state })
  return lines
}

/** The lines as `{ text, line, offset, state }`, the error that ends them, and the count of bad sequences passed. */
export function modelRead(codec, bytes, options) {
  const { onInvalid = 'throw', keepEnds = false } = options
  const lines = []
  let invalidCount = 0
  for (const [index, { body, terminator, offset, state }] of frame(codec, bytes, options).entries()) {
    let text = ''
    let damaged = false
    for (const [column, { char, bad }] of body.entries()) {
      if (bad && onInvalid === 'throw') {
        return { lines, invalidCount, error: { ...bad, line: index + 1, column: column + 1, partial: text } }
      }
      if (bad) invalidCount++
      damaged ||= bad !== undefined
      text +=
        char ?? (onInvalid === 'escape' ? String.fromCharCode(...Array.from(bad.bytes, (b) => 0xdc00 + b)) : '\ufffd')
    }
    if (keepEnds) text += terminator.map((item) => item.char).join('')
    if (!damaged || onInvalid !== 'skip-line') lines.push({ text, line: index + 1, offset, state })
  }
  return { lines, invalidCount }
}
