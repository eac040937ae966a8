import type { Job, JobsOptions, Queue } from 'bullmq'
import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { isSystemLabel } from '../../encodings/shared/system-label.js'
import { checkOptionNames, invalidArgument, mustBe } from '../errors/checks.js'
import { splitFile } from '../files/split-file.js'
import { has } from '../lines/input.js'
import type { SplitOptions } from '../lines/seek/split-file.js'
import { checkOpen, type Open, type PartData, type PartOptions, type PartResult, refuseReverse } from './job.js'
import { refuseTakenIds, withOwnIds } from './job-ids.js'

/** The options of `splitFile`, which the workers then read with, and two more. */
export interface AddPartsOptions extends SplitOptions {
  /** Turns the string into a source. The default takes a path, or a `file:`, `http:` or `https:` URL. */
  open?: Open | undefined
  /** BullMQ's options for each job. A `jobId` gets the index of the part added to it, and `deduplication` applies to each part. */
  jobOptions?: JobsOptions | undefined
}

/** BullMQ's own default is no retry. */
const RETRIES: JobsOptions = { attempts: 5, backoff: { type: 'exponential', delay: 1000 } }

/**
 * Splits a file, and adds a job for each part to a BullMQ queue. Every worker must be able to open `source`.
 *
 * ```ts
 * await addParts(queue, 'https://example.com/orders.csv', { parts: 64, encoding: 'shift_jis' })
 * ```
 */
export async function addParts(
  queue: Pick<Queue, 'addBulk' | 'defaultJobOptions'> & Partial<Pick<Queue, 'getJob'>>,
  source: string | URL,
  options: AddPartsOptions,
): Promise<Job<PartData, PartResult>[]> {
  if (!has(queue, 'addBulk')) throw mustBe('the queue', 'a Queue of BullMQ', queue)
  const name = typeof source === 'string' ? source : source?.href
  if (typeof name !== 'string') throw mustBe('the source', 'a path or a URL, as it is stored in each job', source)
  checkOptionNames(options)
  refuseReverse(options)
  const { open, jobOptions, parts, signal, onWarning, ...reading } = options
  const stored = toJson(reading)
  const shares = await splitFile(await checkOpen(open)(name), { ...reading, parts, signal, onWarning })
  const opts = { ...RETRIES, ...queue.defaultJobOptions, ...jobOptions }
  const data = shares.map((share, part): PartData => ({ source: name, part, ...share, options: stored }))
  const jobs = withOwnIds(data, opts)
  await refuseTakenIds(queue, jobs)
  const added = await queue.addBulk(jobs)
  // Another process may have taken the ids meanwhile, and BullMQ does not say which jobs it has dropped.
  await refuseTakenIds(queue, jobs)
  return added
}

/** A codec goes by its name, so a worker that lacks it fails, and reads with no other. So does `locale`. */
function toJson(options: PartOptions): PartOptions {
  const { encoding, fallback, onInvalid, maxLineBytes } = options
  if (typeof onInvalid === 'function') {
    throw invalidArgument('a job cannot store a function; give onInvalid to partProcessor instead')
  }
  const label = (codec: string | Codec | undefined): string | undefined =>
    typeof codec !== 'string' ? codec?.name : isSystemLabel(codec) ? getEncoding(codec).name : codec
  const limit = maxLineBytes === Infinity ? Number.MAX_SAFE_INTEGER : maxLineBytes
  return { ...options, encoding: label(encoding), fallback: label(fallback), maxLineBytes: limit }
}
