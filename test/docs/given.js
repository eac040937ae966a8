// What the snippets of the manual take for granted. It is loaded before each, in a folder of its own.
import * as fs from 'node:fs'
import { createInterface } from 'node:readline'
import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGunzip, gzipSync } from 'node:zlib'
import * as fgetwln from 'fgetwln'

const orders = fs.readFileSync(new URL('../../examples/orders.csv', import.meta.url))
const lines = Buffer.from('one\ntwo\n')
const FILES = {
  'orders.csv': orders,
  'lines.txt': lines,
  'app.log': lines,
  'app.log.gz': gzipSync(lines),
  'access.log': Buffer.from('caf\xe9\n', 'latin1'),
  // ALPHA in EBCDIC, after its descriptor word.
  'payroll.dat': Buffer.from('00090000c1d3d7c8c1', 'hex'),
}
for (const [name, bytes] of Object.entries(FILES)) fs.writeFileSync(name, bytes)

const ignore = () => {}
const stop = new AbortController()
setTimeout(() => stop.abort(), 300).unref()
process.on('uncaughtException', (error) => {
  if (error !== stop.signal.reason) throw error
})

const VALUES = {
  ...fgetwln,
  ...{ createGunzip, createInterface, createReadStream: fs.createReadStream, pipeline },
  ...{ handle: ignore, ship: ignore, storeAsSuspect: ignore },
  path: 'lines.txt',
  bytes: lines,
  file: new File([orders], 'orders.csv'),
  part: {},
  port: Number(process.env.PORT),
  signal: stop.signal,
  url: 'http://127.0.0.1/orders.csv',
  store: Object.assign(() => {}, { loadPosition: ignore, save: ignore }),
  database: { insertMany: ignore, upsert: (rows) => console.log(JSON.stringify(rows[0])) },
  /** No snippet reaches the network. */
  async fetch(_url, init) {
    const [, first, last] = /(\d+)-(\d*)/.exec(new Headers(init?.headers).get('range')) ?? []
    if (first === undefined) return new Response(orders)
    const part = orders.subarray(Number(first), Number(last || Infinity) + 1)
    const range = `bytes ${first}-${Number(first) + part.length - 1}/${orders.length}`
    return new Response(part, { status: 206, headers: { 'content-range': range } })
  },
}
/** Each use of these gets a new one. */
const STREAMS = {
  source: () => Readable.from([lines]),
  destination: () => new Writable({ objectMode: true, write: (_chunk, _encoding, done) => done() }),
  response: () => new Response(lines),
}
Object.assign(globalThis, VALUES)
for (const [name, get] of Object.entries(STREAMS)) Object.defineProperty(globalThis, name, { get })
