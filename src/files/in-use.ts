import { codedError, codeOf } from '../errors/coded-error.js'
import { sleep, type Task } from '../sources/task.js'
import { mayBeInUse } from './system.js'

/** A virus scanner or an indexer is done with a file well within this time. */
const PATIENCE_MS = 3000
const LONGEST_WAIT_MS = 100

/** Calls `change` until no other program is in its way. Windows lets nobody replace a file that is open. */
export function* whenFree<T>(path: string, change: () => T, isInUse = mayBeInUse): Task<T> {
  for (let waited = 0, wait = 1; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
    try {
      return change()
    } catch (cause) {
      if (!isInUse(cause)) throw cause
      if (waited >= PATIENCE_MS) throw inUseError(path, cause)
    }
    yield* sleep(wait)
    waited += wait
  }
}

function inUseError(path: string, cause: unknown): Error {
  const code = codeOf(cause) as string
  const problem =
    code === 'EBUSY' ? 'the file is open in another program' : 'the file is open in a program, or is protected'
  const error = codedError(code, `${path}: ${problem} (${code}); it is unchanged, so close it and try again`)
  return Object.assign(error, { path, syscall: (cause as NodeJS.ErrnoException).syscall, cause })
}
