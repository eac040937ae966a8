import { isUtf8 } from 'node:buffer'
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads'
import { checkCount, invalidArgument, mustBe, show } from '../../errors/checks.js'
import type { ProgramSubject } from '../decoder-shapes.js'
import { abridgeHex, describeBytes } from '../describe.js'
import { emptyOutcome, type Outcome } from '../outcome.js'
import { type Reply, type Request, type Setup, serve } from './runner.js'

// Times are in milliseconds.
const DEFAULT_TIMEOUT = 5000
const LONGEST_TIMEOUT = 2 ** 30
/** Once a program has hung, it is given little more time than its answers have taken. */
const SHORTEST_TIMEOUT = 300
/** So many hangs do not count against a deadline. They suffice to shrink an input of thousands of characters. */
const FREE_HANGS = 16
/** A driver has this long to exit after its last input. */
const TIME_TO_EXIT = 500
/** The thread keeps the time. This is only in case it has died. */
const THREAD_TIMEOUT = 60_000
/** Windows has no signals. A crash there gives a status from here up. */
const FIRST_CRASH_STATUS = 0xc0000000
/** A shell exits with 128 plus the signal that killed its program. These signals have the same number everywhere. */
const SHELL_DEATHS: Readonly<Record<number, string>> = {
  132: 'SIGILL',
  134: 'SIGABRT',
  136: 'SIGFPE',
  137: 'SIGKILL',
  139: 'SIGSEGV',
}

interface Thread {
  readonly worker: Worker
  readonly port: MessagePort
  readonly flag: Int32Array
}

/** What a {@link Program} throws when it is asked after its deadline. */
export class OutOfTime extends Error {}

/** A subject that is a program. A thread runs it, so that the harness can wait without giving up its own. */
export class Program {
  readonly encoding: ProgramSubject['encoding']
  readonly fatal: boolean | undefined
  readonly name: string
  readonly isDriver: boolean
  deadline = Infinity

  private readonly argv: readonly string[]
  private readonly timeout: number
  /** The outcomes that it would take another process to see again. */
  private readonly known = new Map<string, Outcome>()
  private thread: Thread | undefined
  private slowest = 0
  private hangs = 0

  constructor(name: string, subject: ProgramSubject, field: 'command' | 'driver', argv: unknown) {
    this.isDriver = field === 'driver'
    if (!Array.isArray(argv) || !argv[0] || argv.some((word) => typeof word !== 'string')) {
      throw mustBe(
        `${name}.${field}`,
        "an array of a program and its arguments, such as ['python3', 'decode.py']",
        argv,
      )
    }
    this.argv = [...argv]
    this.encoding = subject.encoding
    this.fatal = subject.fatal
    this.name = subject.name ?? argv.join(' ')
    this.timeout = Math.min(checkCount(`${name}.timeout`, subject.timeout ?? DEFAULT_TIMEOUT, 1), LONGEST_TIMEOUT)
  }

  read(chunks: readonly Uint8Array[]): Outcome {
    const input = this.isDriver
      ? `${chunks.map((chunk) => Buffer.from(chunk).toString('hex')).join()}\n`
      : Buffer.concat(chunks).toString('latin1')
    const outcome = this.known.get(input) ?? { ...emptyOutcome(), ...this.run(input) }
    if (!this.isDriver || outcome.gaveNoAnswer) this.known.set(input, outcome)
    return outcome
  }

  /** Returns once the program is gone. A later input would start it again. */
  close(): void {
    if (this.thread === undefined) return
    this.ask({ timeout: TIME_TO_EXIT })
    this.thread.port.close()
    void this.thread.worker.terminate()
    this.thread = undefined
  }

  private run(input: string): Partial<Outcome> {
    const started = performance.now()
    if (started > this.deadline) throw new OutOfTime()
    const shortened = this.hangs > 0 ? SHORTEST_TIMEOUT + Math.ceil(3 * this.slowest) : Infinity
    const timeout = Math.min(this.timeout, shortened)
    const { end, output, status, complaint } = this.ask({ input, timeout })
    if (end === 'unstarted')
      throw invalidArgument(`cannot run ${show(this.argv[0])} (${complaint}); is it on the PATH?`)
    if (end === 'late') {
      if (this.hangs++ < FREE_HANGS) this.deadline += timeout
      const advice = this.isDriver ? 'end each line and flush it, or raise timeout' : 'raise timeout'
      const wait = timeout < this.timeout ? `${timeout} ms, nor once before in ${this.timeout} ms` : `${timeout} ms`
      return noAnswer(`it gave no answer in ${wait}${this.slowest === 0 ? `; if it does not hang, ${advice}` : ''}`)
    }
    this.slowest = Math.max(this.slowest, performance.now() - started)
    if (end === 'flooded') return noAnswer('it wrote without end')
    if (end === 'answered') return this.understand(output)
    const said =
      complaint.trim() &&
      `: ${complaint
        .trim()
        .split(/\s*\n\s*/)
        .slice(-3)
        .join(' / ')}`
    if (typeof status === 'string') return noAnswer(`it was killed by ${status}${said}`)
    const exit = `it exited with status ${status}`
    const death = SHELL_DEATHS[Number(status)]
    if (death) return noAnswer(`${exit}, as a shell does after ${death}${said}`)
    if (this.isDriver || Number(status) >= FIRST_CRASH_STATUS) return noAnswer(`${exit} and no answer${said}`)
    return status === 0 ? accepted(Buffer.from(output, 'latin1')) : this.rejected(exit + said)
  }

  private understand(answer: string): Partial<Outcome> {
    const hex = /^ok(?: [0-9a-fA-F]*)?\r?\n$/.test(answer) ? answer.slice(2).trim() : undefined
    if (hex !== undefined && hex.length % 2 === 0) return accepted(Buffer.from(hex, 'hex'))
    if (/^error( .*)?\r?\n$/.test(answer)) return this.rejected(`it answered ${answer.trim()}`)
    // Its next line could not be told from the answer to the next input.
    this.close()
    return noAnswer(`it wrote ${show(answer)}, where one line is due: 'ok', a space and hex; or 'error'`)
  }

  private rejected(how: string): Partial<Outcome> {
    return this.fatal === false ? { crash: `${how}, though fatal is false` } : { rejected: true, rejection: () => how }
  }

  private ask(request: Request): Reply {
    this.thread ??= this.startThread()
    const { port, flag } = this.thread
    Atomics.store(flag, 0, 0)
    port.postMessage(request)
    // The wake-up for one reply can come so late that it ends the wait for the next.
    while (Atomics.load(flag, 0) === 0) {
      if (Atomics.wait(flag, 0, 0, request.timeout + THREAD_TIMEOUT) !== 'timed-out') continue
      this.thread = undefined
      throw new Error(`the thread that runs ${show(this.argv[0])} has stopped`)
    }
    return receiveMessageOnPort(port)?.message
  }

  private startThread(): Thread {
    const { port1, port2 } = new MessageChannel()
    const flag = new Int32Array(new SharedArrayBuffer(4))
    const workerData: Setup = { argv: this.argv, stays: this.isDriver, port: port2, flag }
    const worker = new Worker(`(${serve})()`, { eval: true, execArgv: [], workerData, transferList: [port2] })
    worker.unref()
    return { worker, port: port1, flag }
  }
}

function noAnswer(crash: string): Partial<Outcome> {
  return { crash, gaveNoAnswer: true }
}

function accepted(output: Buffer): Partial<Outcome> {
  if (isUtf8(output)) return { text: output.toString() }
  const crash = `it gave ${abridgeHex(describeBytes(output), output.length)}, which is not UTF-8`
  return { crash, illFormed: crash }
}
