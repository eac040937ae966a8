// BullMQ drops a job in silence if another has its id, or its id for deduplication.
import { createHash } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type { JobsOptions, Queue } from 'bullmq'
import { invalidArgument, show } from '../errors/checks.js'
import type { PartData } from './job.js'

interface NewJob {
  readonly name: string
  readonly data: PartData
  readonly opts: JobsOptions
}

/** `debounce` is BullMQ 5's older name for the same. */
const DEDUPLICATING = ['deduplication', 'debounce']
/** How many jobs are looked up at once. */
const LOOKUPS = 1000

/** The jobs of one split. Each is a duplicate only of the same part of the same split. */
export function withOwnIds(parts: readonly PartData[], shared: JobsOptions): NewJob[] {
  const hash = createHash('sha256')
  for (const data of parts) hash.update(JSON.stringify(describe(data, true)))
  const split = hash.digest('hex').slice(0, 16)
  return parts.map((data) => {
    const opts: Record<string, unknown> = { ...shared }
    if (shared.jobId !== undefined) opts.jobId = `${shared.jobId}-${data.part}`
    for (const name of DEDUPLICATING) {
      const given = opts[name] as JobsOptions['deduplication']
      if (given?.id) opts[name] = { ...given, id: `${given.id}-${split}-${data.part}` }
    }
    return { name: 'part', data, opts }
  })
}

/** Throws if the queue has the id of one of the jobs for any other work. Adding the same split again is harmless. */
export async function refuseTakenIds(queue: Partial<Pick<Queue, 'getJob'>>, jobs: readonly NewJob[]): Promise<void> {
  const check = async ({ data, opts: { jobId } }: NewJob): Promise<void> => {
    const holder = jobId === undefined ? undefined : await queue.getJob?.(jobId)
    if (!holder || isSameWork(holder.data, data)) return
    const problem = `the queue already has a job ${show(jobId)} for another file, split or set of options`
    throw invalidArgument(`${problem}, so lines would be left out; give another jobId, or remove the earlier jobs`)
  }
  for (let at = 0; at < jobs.length; at += LOOKUPS) await Promise.all(jobs.slice(at, at + LOOKUPS).map(check))
}

function isSameWork(stored: PartData | undefined, added: PartData): boolean {
  if (stored?.from === undefined) return false
  // The jobs of earlier releases have no `file`.
  const [before, now] = [stored, added].map((data) => JSON.stringify(describe(data, stored.from.file !== undefined)))
  return isDeepStrictEqual(JSON.parse(before), JSON.parse(now))
}

/** What decides the lines of a job. */
function describe({ source, from, to, options }: PartData, withFile: boolean): object {
  const { offset, fingerprint, object, file } = from
  // A presigned URL has another query each time, and the version tells its object from others.
  const name = object?.version === undefined ? source : source.replace(/\?.*/, '')
  const content = withFile && file ? [file.size, file.hash, file.modified] : object
  return { name, offset, to, fingerprint, content, options }
}
