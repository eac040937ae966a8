// A decoder of ISO-8859-7 as a program, right unless it is given a fault. It notes the id of each process in a file.
//
//   node program.js command|driver FILE [FAULT]
import { spawn } from 'node:child_process'
import { appendFileSync, readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'

const [kind, file, fault] = process.argv.slice(2)
const OMEGA = 0xd9
const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)

function startChild() {
  const child = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'inherit' })
  appendFileSync(file, `${child.pid}\n`)
}

/** What it does in place of an answer, at a bad byte. */
const MISHAPS = {
  dies: () => process.kill(process.pid, 'SIGKILL'),
  'hangs with a child': () => [startChild(), block()],
  'dies with a child': () => [startChild(), MISHAPS.dies()],
  exits: () => [console.error('no table'), process.exit(3)],
  chatters: () => console.log('ok 4g'),
}

/** Gives `undefined` for a rejection. */
function decode(chunks) {
  const bytes = Buffer.concat(fault === 'drops a chunk' && chunks.length > 2 ? chunks.slice(1) : chunks)
  const text = new TextDecoder('iso-8859-7').decode(bytes)
  if (text.includes('\ufffd') && fault !== 'replaces') return void MISHAPS[fault]?.()
  if (fault === 'writes Latin-1' && bytes.includes(OMEGA)) return bytes
  return Buffer.from(fault === 'misreads' ? text.replaceAll('Ω', 'O').replaceAll('ω', 'o') : text)
}

appendFileSync(file, `${process.pid}\n`)
if (kind === 'command') {
  const text = decode([readFileSync(0)])
  if (text) process.stdout.write(text)
  else process.exitCode = 1
} else {
  for await (const line of createInterface({ input: process.stdin })) {
    const text = decode(line.split(',').map((hex) => Buffer.from(hex, 'hex')))
    if (text || fault !== 'chatters') process.stdout.write(text ? `ok ${text.toString('hex')}\r\n` : 'error\n')
  }
  if (fault === 'lingers') block()
}
