import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { freePort } from '../support/free-port.js'

const host = '127.0.0.1'

/** Starts `redis-server` on loopback, with nothing on disk. `stop` ends it. */
export async function startRedis() {
  const port = await freePort()
  const child = spawn('redis-server', ['--bind', host, '--port', port, '--save', '', '--appendonly', 'no'])
  const ended = once(child, 'close')
  let log = ''
  await new Promise((resolve, reject) => {
    ended.then(() => reject(new Error(`redis-server ended: ${log}`)), reject)
    child.stdout.on('data', (text) => {
      log += text
      if (log.includes('Ready to accept connections')) resolve()
    })
  })
  return {
    connection: { host, port },
    async stop() {
      child.kill()
      await ended
    },
  }
}
