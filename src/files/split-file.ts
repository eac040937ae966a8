import { mustBe } from '../errors/checks.js'
import { type FilePart, type SplitOptions, splitInput } from '../lines/split-file.js'
import { recogniseInNode } from './input.js'

/**
 * Cuts a file into `parts` parts of about equal size, so that each line is in exactly one. Some parts are empty if
 * there are too few lines. A stateless encoding is read only near the cuts, and a shifting one is read once.
 *
 * ```ts
 * for (const part of await splitFile(path, { parts: 4 })) new Worker(script, { workerData: { path, part } })
 * ```
 */
export async function splitFile(path: string | URL, options: SplitOptions): Promise<FilePart[]> {
  if (typeof path !== 'string' && !(path instanceof URL)) throw mustBe('the path', 'a string or a file URL', path)
  return splitInput(recogniseInNode(path, true), options)
}
