// A console holds text, not bytes. Node's terminal streams pass it that text as UTF-16, whatever its code page, and
// `node:fs` does not. Here a console takes and gives UTF-8, as a terminal does elsewhere.

import { writeSync } from 'node:fs'
import { isatty, WriteStream } from 'node:tty'
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads'
import type { Codec } from '../../../encodings/codec.js'
import { codedError } from '../../errors/coded-error.js'
import { copyInto } from '../../sources/source.js'
import { perform, type Task } from '../../sources/task.js'

const CTRL_Z = 0x1a

const screens = new Map<number, WriteStream>()

/** Shows UTF-8 at once. A character may be cut between two calls. */
export function write(fd: number, bytes: Uint8Array): number {
  // A stream takes over any descriptor but a standard one. A process has just one console, so those serve for the others.
  const standard = fd <= 2 ? fd : [1, 2].find(isatty)
  if (standard === undefined) return writeSync(fd, bytes)
  const screen = screens.get(standard) ?? new WriteStream(standard).on('error', () => {})
  screens.set(standard, screen)
  screen.write(Buffer.from(bytes))
  if (screen.errored) throw screen.errored
  return bytes.length
}

/** Gives a function that turns the pieces of a text in an encoding into UTF-8, with U+FFFD for what is no text. */
export function toUtf8(codec: Codec): (bytes: Uint8Array) => Uint8Array {
  let rest = Buffer.alloc(0)
  let state = 0
  return (bytes) => {
    rest = Buffer.concat([rest, bytes])
    for (let text = ''; ; text += '\ufffd') {
      const result = codec.decode(rest, state, false)
      text += result.text
      rest = rest.subarray(result.read)
      state = result.state
      if (result.status !== 'illegal') return Buffer.from(text)
      rest = rest.subarray(result.length)
      state = result.stateAfter ?? state
    }
  }
}

/** Reads one line for each message, and no more, so that the console is free for others in between. */
const KEYBOARD_THREAD = `
  const { port, answers } = process.getBuiltinModule('node:worker_threads').workerData
  const answer = (message) => {
    port.postMessage(message)
    Atomics.add(answers, 0, 1)
    Atomics.notify(answers, 0)
    return false
  }
  const onread = { buffer: Buffer.alloc(65536), callback: (count, buffer) => answer(new Uint8Array(buffer.subarray(0, count))) }
  const fail = ({ code, message }) => answer({ code, message })
  let keys
  port.on('message', () => {
    try {
      if (keys === undefined || keys.destroyed) keys = new (process.getBuiltinModule('node:tty').ReadStream)(0, { onread })
        .on('error', fail)
        .on('end', () => answer(new Uint8Array(0)))
      keys.resume()
    } catch (error) {
      fail(error)
    }
  })`

type Answer = Uint8Array | { readonly code: string; readonly message: string }

/** What is typed. Node reads it only through an event loop, so a thread does that while a sync reader waits. */
class Keyboard {
  private line: Uint8Array = new Uint8Array(0)
  /** A line has been asked for, and has not been taken. The reader that asked may have left. */
  private isAsked = false
  private readonly answers = new Int32Array(new SharedArrayBuffer(4))
  private readonly port: MessagePort
  private readonly thread: Worker

  constructor() {
    const { port1, port2 } = new MessageChannel()
    const workerData = { port: port2, answers: this.answers }
    this.port = port1
    this.thread = new Worker(KEYBOARD_THREAD, { eval: true, execArgv: [], workerData, transferList: [port2] })
    this.thread.unref()
  }

  *read(target: Uint8Array): Task<number> {
    if (this.line.length === 0) this.line = yield* this.nextLine()
    const count = copyInto(target, this.line)
    this.line = this.line.subarray(count)
    return count
  }

  /** Ctrl-Z at the start of a line is the end of the input. */
  private *nextLine(): Task<Uint8Array> {
    const { port, answers, thread } = this
    if (!this.isAsked) port.postMessage(null)
    this.isAsked = true
    for (;;) {
      const seen = Atomics.load(answers, 0)
      const answer: Answer | undefined = receiveMessageOnPort(port)?.message
      if (answer !== undefined) {
        this.isAsked = false
        if ('code' in answer) throw codedError(answer.code, `cannot read from the console: ${answer.message}`)
        return answer[0] === CTRL_Z ? new Uint8Array(0) : answer
      }
      yield* perform({
        sync: () => void Atomics.wait(answers, 0, seen),
        async async() {
          thread.ref()
          await (Atomics as unknown as AsyncAtomics).waitAsync(answers, 0, seen).value
          thread.unref()
        },
        abandon: () => thread.unref(),
      })
    }
  }
}

interface AsyncAtomics {
  waitAsync(array: Int32Array, index: number, value: number): { readonly value: unknown }
}

let keyboard: Keyboard | undefined

/** Reads what is typed on standard input, as UTF-8. */
export function read(target: Uint8Array): Task<number> {
  keyboard ??= new Keyboard()
  return keyboard.read(target)
}
