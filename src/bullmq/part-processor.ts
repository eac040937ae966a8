import { Job, UnrecoverableError } from 'bullmq'
import { checkCount, checkOptionNames, mustBe } from '../errors/checks.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import { checkWarningHandler, type WarningHandler } from '../errors/warnings.js'
import { readLines } from '../files/read-lines.js'
import { isPassingStatus } from '../sources/http/errors.js'
import { type Batch, inBatches } from './batches.js'
import {
  checkOpen,
  type Done,
  type Open,
  type PartData,
  type PartOptions,
  type PartResult,
  refuseReverse,
} from './job.js'

/**
 * Takes some lines of a part. `lines[i]` is line `firstLine + i` of the part whose index is `part`. After a failure it
 * may get lines again, under the same numbers.
 */
export type PartHandler = (
  lines: string[],
  place: { readonly part: number; readonly firstLine: number; readonly job: Job<PartData, PartResult> },
) => unknown

/** Reading options here overrule the job's. They are for what a job cannot store: a function, or a codec of your own. */
export interface PartProcessorOptions extends PartOptions {
  /** Turns the job's string into a source, as in `addParts`. */
  open?: Open | undefined
  /** The most lines that the handler gets at once. The default is 1,000. */
  batchSize?: number | undefined
  /** The least time between two stored checkpoints, in ms. The default is 100, and 0 stores one after each batch. */
  checkpointInterval?: number | undefined
}

if (typeof Job?.prototype.updateData !== 'function') {
  const message = 'fgetwln/bullmq needs BullMQ 5 or later; install it with: npm install bullmq@6 ioredis'
  throw codedError('ERR_MODULE_NOT_FOUND', message)
}

type PartJob = Job<PartData, PartResult>

/** The faults of the data, the options and the server, which a retry would only meet again. */
const LASTING =
  /^(EILSEQ|EOVERFLOW|EFTYPE|ERR_(INVALID_\w+|ENCODING_NOT_SUPPORTED|HTTP_RANGE|SOURCE_CHANGED)|WARN_CHANGED)$/

/**
 * Makes the processor of a BullMQ worker, for the jobs of `addParts`. A job stores its checkpoint as it goes, so that a
 * retry resumes.
 *
 * ```ts
 * new Worker(queue.name, partProcessor(async (lines, { part, firstLine }) => store(part, firstLine, lines)), { connection })
 * ```
 */
export function partProcessor(
  handler: PartHandler,
  options: PartProcessorOptions = {},
): (job: PartJob, token?: string, signal?: AbortSignal) => Promise<PartResult> {
  if (typeof handler !== 'function') throw mustBe('the handler', 'a function', handler)
  checkOptionNames(options)
  refuseReverse(options)
  const { open: given, batchSize = 1000, checkpointInterval = 100, ...rest } = options
  const reading: PartOptions = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined))
  const open = checkOpen(given)
  const onWarning = failingAtGaps(checkWarningHandler(options.onWarning))
  checkCount('batchSize', batchSize, 1)
  checkCount('checkpointInterval', checkpointInterval, 0)

  async function* read({ id, data, progress }: PartJob, signal: AbortSignal | undefined): AsyncGenerator<Batch> {
    if (data?.from === undefined) throw new UnrecoverableError(`the job ${id} was not made by addParts`)
    const { source, part, to } = data
    // A job that has been to its end is being run again. Earlier releases left their last checkpoint in it.
    const done = progress === 100 ? undefined : data.done
    // The part's own fingerprint also shows a file that has been cut short since the checkpoint.
    const from = { ...(done?.checkpoint ?? data.from), fingerprint: data.from.fingerprint }
    try {
      const reader = readLines(await open(source), { ...data.options, ...reading, from, to, onWarning, signal })
      yield* inBatches(reader, batchSize, done ?? { lines: 0, invalidCount: 0 })
    } catch (error) {
      throw isLasting(error) ? forGood(error as Error, part) : error
    }
  }

  // BullMQ passes a signal only to a function of three parameters.
  return async (job, _token, signal) => {
    const ledger = new Ledger(job, checkpointInterval)
    let result!: PartResult
    try {
      for await (const { lines, firstLine, counts, checkpoint } of read(job, signal)) {
        if (lines.length > 0) await handler(lines, { part: job.data.part, firstLine, job })
        if (checkpoint) await ledger.note({ ...counts, checkpoint })
        result = counts
      }
    } catch (error) {
      // If Redis is out of reach too, the retry starts further back, and the first failure is the one to tell.
      await ledger.store().catch(() => {})
      throw error
    }
    await ledger.finish()
    return result
  }
}

/** A job that has not had all of its bytes must not count as done. */
function failingAtGaps(handler: WarningHandler): WarningHandler {
  return (warning) => {
    if (warning.code === 'WARN_GAP') throw warning
    handler(warning)
  }
}

/** Keeps in the job how far its handler has got. */
class Ledger {
  private unstored: Done | undefined
  private storedAt = -Infinity
  private readonly job: PartJob
  private readonly interval: number

  constructor(job: PartJob, interval: number) {
    this.job = job
    this.interval = interval
  }

  async note(done: Done): Promise<void> {
    this.unstored = done
    if (performance.now() - this.storedAt >= this.interval) await this.store()
  }

  async store(): Promise<void> {
    const { job, unstored: done } = this
    if (done === undefined) return
    const { from, to } = job.data
    const percent = Math.floor((100 * (done.checkpoint.offset - from.offset)) / (to - from.offset))
    await Promise.all([job.updateData({ ...job.data, done }), percent !== job.progress && job.updateProgress(percent)])
    this.unstored = undefined
    this.storedAt = performance.now()
  }

  /** Drops the checkpoint, so that a completed job that is retried reads its whole part again. */
  async finish(): Promise<void> {
    const { job } = this
    const { done, ...data } = job.data
    await Promise.all([job.updateProgress(100), done && job.updateData(data)])
  }
}

function isLasting(error: unknown): boolean {
  const code = codeOf(error) ?? ''
  return code === 'ERR_HTTP_STATUS' ? !isPassingStatus((error as { status: number }).status) : LASTING.test(code)
}

/** BullMQ stores only the message. */
function forGood(error: Error, part: number): Error {
  const { code, offset } = error as { code?: string; offset?: number }
  return Object.assign(new UnrecoverableError(`part ${part}: ${error.message}`), { code, offset, cause: error })
}
