import {
  checkSplitSource,
  type FilePart,
  type SplitOptions,
  type SplitSource,
  splitInput,
} from '../lines/seek/split-file.js'
import { isUrl, recogniseInNode } from './input.js'

/**
 * Cuts a file into `parts` parts of about equal size, so that each line is in exactly one. Some parts are empty if
 * there are too few lines. A stateless encoding is read only near the cuts, and a shifting one is read once.
 *
 * ```ts
 * for (const part of await splitFile(path, { parts: 4 })) new Worker(script, { workerData: { path, part } })
 * ```
 */
export async function splitFile(source: string | URL | SplitSource, options: SplitOptions): Promise<FilePart[]> {
  const isPath = typeof source === 'string' || isUrl(source)
  return splitInput(recogniseInNode(isPath ? source : checkSplitSource(source, 'a path, '), true), options)
}
