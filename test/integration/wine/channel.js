import { createInterface } from 'node:readline'
import { deserialize, serialize } from 'node:v8'

/** Carries Vitest's messages over a socket, one to a line. Emits each that arrives, and returns the function that sends. */
export function openChannel(socket, events) {
  socket.setNoDelay()
  createInterface({ input: socket })
    .on('line', (line) => events.emit('message', deserialize(Buffer.from(line, 'base64'))))
    .on('error', () => socket.destroy())
  return (message) => socket.write(`${serialize(message).toString('base64')}\n`)
}
