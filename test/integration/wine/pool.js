// A pool for Vitest whose workers are Windows Node under Wine. Vite stays on Linux, as its native parts need a newer Wine
// than Debian's. Node on Windows cannot use a pipe of Linux, so the two sides talk over loopback.
import { spawn } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { openChannel } from './channel.js'
import { WINDOWS_NODE } from './setup.js'

const WORKER = fileURLToPath(new URL('worker.js', import.meta.url))

class WineWorker extends EventEmitter {
  name = 'wine'

  constructor({ env, execArgv, project }) {
    super()
    this.env = { ...env, ...project.getProvidedContext().wine }
    this.execArgv = execArgv
  }

  async start() {
    const server = createServer().listen(0, '127.0.0.1')
    await once(server, 'listening')
    const { port } = server.address()
    const log = join(this.env.WINEPREFIX, `worker-${port}.log`)
    const [fd, printed] = [openSync(log, 'w'), openSync(log, 'r')]
    const child = spawn('wine', [WINDOWS_NODE, ...this.execArgv, WORKER, port], {
      env: this.env,
      stdio: ['ignore', fd, fd],
    })
    closeSync(fd)
    this.ended = once(child, 'exit').then(() => {
      process.stderr.write(readFileSync(printed))
      closeSync(printed)
      this.emit('exit')
    })
    const [socket] = (await Promise.race([once(server, 'connection'), this.ended])) ?? []
    server.close()
    if (socket === undefined) throw new Error('Windows Node did not start under Wine')
    this.socket = socket
    this.post = openChannel(socket, this)
  }

  /** `r` is the result of a call. Windows makes a URL of a module's file, which must have its drive. */
  send(message) {
    const { file, externalize } = message.r ?? {}
    if (file) message.r = { ...message.r, file: `Z:${file}` }
    if (externalize) message.r = { ...message.r, externalize: externalize.replace('file:///', 'file:///Z:/') }
    this.post(message)
  }

  async stop() {
    this.socket?.end()
    await this.ended
  }

  /** `a` are the arguments of a call. */
  deserialize(message) {
    if (message.a) message.a = message.a.map((value) => (typeof value === 'string' ? value.replace(/^Z:/, '') : value))
    return message
  }
}

export const winePool = { name: 'wine', createPoolWorker: (options) => new WineWorker(options) }
