import type { ChildProcessWithoutNullStreams } from 'node:child_process'
import type { MessagePort } from 'node:worker_threads'

/** What the thread that runs a program is started with. */
export interface Setup {
  readonly argv: readonly string[]
  /** The program is a driver, which stays for the next request, and answers with a line. */
  readonly stays: boolean
  readonly port: MessagePort
  /** Set to 1 once a reply is on the port. */
  readonly flag: Int32Array
}

/** Without an input, it asks for the end of the program. */
export interface Request {
  /** Bytes, as a string with a character for each. So is the output. */
  readonly input?: string
  readonly timeout: number
}

export interface Reply {
  readonly end: 'answered' | 'exited' | 'late' | 'flooded' | 'unstarted'
  readonly output: string
  /** The last of the standard error, or why the program did not start. */
  readonly complaint: string
  /** If it exited: its status, or the name of the signal that killed it. */
  readonly status?: number | string
}

/**
 * Runs a program on behalf of a thread that is blocked. A reply other than `'answered'` comes only once the program is
 * gone. The source of this function is all of the worker's code, so it must use nothing else from this file.
 */
export function serve(): void {
  const { spawn, spawnSync } = process.getBuiltinModule('node:child_process')
  const { argv, stays, port, flag }: Setup = process.getBuiltinModule('node:worker_threads').workerData
  const MOST_OUTPUT = 2 ** 26
  const isWindows = process.platform === 'win32'
  let child: ChildProcessWithoutNullStreams | undefined
  let timer: NodeJS.Timeout | undefined
  let stoppedAs: Reply['end'] | undefined
  let isClosing = false
  let [output, complaint] = ['', '']

  // The program has a process group of its own, which Ctrl-C does not reach, and a blocked thread can handle no signal.
  // So a shell is told each group, and kills the last when its pipe closes. Windows ends a child with its parent.
  const WATCH = 'while read line; do group=$line; done; [ -z "$group" ] || kill -s KILL -- "-$group"'
  const watcher = isWindows
    ? undefined
    : spawn('/bin/sh', ['-c', WATCH], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] })
  const watcherGone = new Promise((resolve) => watcher?.on('close', resolve).on('error', resolve) ?? resolve(0))
  watcher?.stdin?.on('error', () => {})

  function close(): void {
    watcher?.stdin?.end()
    void watcherGone.then(() => reply('exited'))
  }

  function reply(end: Reply['end'], status?: number | string): void {
    clearTimeout(timer)
    port.postMessage({ end, output, complaint, status } satisfies Reply)
    output = complaint = ''
    timer = stoppedAs = undefined
    Atomics.store(flag, 0, 1)
    Atomics.notify(flag, 0)
  }

  /** Ends the program and all that it has started, as it may be a script that runs the real one. */
  function kill({ pid, exitCode }: ChildProcessWithoutNullStreams): void {
    try {
      if (!isWindows) process.kill(-(pid as number), 'SIGKILL')
      else if (exitCode === null) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true })
    } catch {
      // Nothing was left of the group.
    }
  }

  function stop(end: Reply['end']): void {
    stoppedAs ??= end
    const stopped = child
    if (stopped === undefined) return
    kill(stopped)
    stopped.kill('SIGKILL')
    // The pipes close when the last process has died, unless one that has left the group holds them.
    setTimeout(() => [stopped.stdout.destroy(), stopped.stderr.destroy()], 500)
  }

  function start(): ChildProcessWithoutNullStreams {
    const started = spawn(argv[0], argv.slice(1), { detached: !isWindows, windowsHide: true })
    watcher?.stdin?.write(`${started.pid ?? ''}\n`)
    started.on('error', ({ message }) => {
      complaint = message
    })
    started.on('exit', () => {
      kill(started)
      watcher?.stdin?.write('\n')
    })
    started.on('close', (status, signal) => {
      child = undefined
      if (isClosing) close()
      else if (timer) reply(started.pid === undefined ? 'unstarted' : (stoppedAs ?? 'exited'), signal ?? status ?? 0)
    })
    // A program may reject its input before it has read all of it.
    started.stdin.on('error', () => {})
    started.stderr.on('data', (bytes: Buffer) => {
      complaint = (complaint + bytes).slice(-1000)
    })
    started.stdout.on('data', (bytes: Buffer) => {
      output += bytes.toString('latin1')
      if (output.length > MOST_OUTPUT) stop('flooded')
      else if (stays && timer && !stoppedAs && !isClosing && bytes.includes('\n')) reply('answered')
    })
    return started
  }

  port.on('message', ({ input, timeout }: Request) => {
    isClosing = input === undefined
    if (isClosing && child === undefined) return close()
    timer = setTimeout(stop, timeout, 'late')
    try {
      child ??= start()
    } catch (error) {
      complaint = (error as Error).message
      return reply('unstarted')
    }
    if (input !== undefined) child.stdin.write(input, 'latin1')
    if (isClosing || !stays) child.stdin.end()
  })
}
