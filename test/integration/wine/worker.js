// The Windows side of pool.js.
import { EventEmitter } from 'node:events'
import { connect } from 'node:net'
import { init, runBaseTests, setupEnvironment } from 'vitest/worker'
import { openChannel } from './channel.js'

const events = new EventEmitter()
// Vitest replaces `process.exit` while tests run.
const socket = connect(Number(process.argv[2]), '127.0.0.1').on('close', process.exit.bind(process, 0))

init({
  post: openChannel(socket, events),
  on: (listener) => events.on('message', listener),
  off: (listener) => events.off('message', listener),
  runTests: (state, traces) => runBaseTests('run', state, traces),
  collectTests: (state, traces) => runBaseTests('collect', state, traces),
  setup: setupEnvironment,
})
