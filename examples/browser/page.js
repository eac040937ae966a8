import { listEncodings, loadEncoding } from 'fgetwln/web'
import { convert, inspect, SHOWN_COLUMNS } from './inspect.js'

const byId = (id) => document.getElementById(id)
const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

let file
let reading = new AbortController()

/** Strings become text nodes, so nothing in a file is ever parsed as HTML. */
function element(tag, ...children) {
  const node = document.createElement(tag)
  node.append(...children)
  return node
}

/** An error's column counts code points, with one for each bad sequence, as the line has. */
function lineItem(line, errors) {
  const characters = [...line.slice(0, 2 * SHOWN_COLUMNS + 1)]
  const shown = characters.slice(0, SHOWN_COLUMNS)
  for (const { column, bytes, message } of errors) {
    const hex = Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, '0'))
    shown[column - 1] = Object.assign(element('mark', hex.join(' ')), { title: message })
  }
  const item = element('li', ...shown, characters.length > SHOWN_COLUMNS ? '…' : '')
  item.normalize()
  return item
}

function show(summary, notes = [], items = []) {
  byId('summary').textContent = summary
  byId('notes').replaceChildren(...notes.map((note) => element('li', note)))
  byId('lines').replaceChildren(...items)
}

function showReport({ reader, lines, damage, firstError, warnings }) {
  const guess = reader.confidence < 1 ? ` (a guess, confidence ${reader.confidence.toFixed(2)})` : ''
  const counts = `${counted(reader.lineNumber, 'line')}, ${counted(reader.invalidCount, 'bad sequence')}`
  const loss = firstError
    ? [`Saving writes \ufffd for each bad sequence. The first is on line ${firstError.line}.`]
    : []
  const errorsOn = (number) => damage.filter((error) => error.line === number)
  const items = lines.map((line, index) => lineItem(line, errorsOn(index + 1)))
  show(`${file.name}: ${reader.encoding}${guess}, ${counts}`, [...loss, ...warnings], items)
}

async function open(chosen) {
  if (chosen === undefined) return
  file = chosen
  reading.abort()
  reading = new AbortController()
  const { signal } = reading
  byId('save').disabled = true
  show(`Reading ${file.name}…`)
  try {
    const report = await inspect(file, byId('encoding').value, signal)
    signal.throwIfAborted()
    showReport(report)
    byId('save').disabled = false
  } catch (error) {
    if (!signal.aborted) show(`${file.name} cannot be read`, [error.message])
  }
}

async function save() {
  const download = file.name.replace(/(\.[^.]*)?$/, '.utf8$1')
  const href = URL.createObjectURL(await convert(file, byId('encoding').value))
  Object.assign(element('a'), { href, download }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

addEventListener('dragover', (event) => event.preventDefault())
addEventListener('drop', (event) => {
  event.preventDefault()
  byId('file').files = event.dataTransfer.files
  open(event.dataTransfer.files[0])
})
byId('file').addEventListener('change', (event) => open(event.target.files[0]))
byId('encoding').addEventListener('change', () => open(file))
byId('save').addEventListener('click', () => save().catch((error) => show('Saving failed', [error.message])))

await loadEncoding('latin1')
byId('encoding').append(...listEncodings().map((name) => new Option(name)))
