import { invalidArgument } from '../errors/checks.js'
import { Feed } from './feed.js'
import type { Input } from './input.js'
import type { LineSettings } from './options.js'
import { SourceSupply } from './source-supply.js'

/** Checks all that can be checked without I/O. Nothing is opened or read yet. */
export function createFeed(input: Input, given: LineSettings, async: boolean): Feed {
  const settings = { ...given, path: given.path ?? input.name }
  if (!settings.follow) return new Feed(new SourceSupply(input, settings, async))
  if (input.follow === undefined) throw invalidArgument('follow needs a file: a path, a descriptor or a FileHandle')
  return new Feed(input.follow(settings, async))
}
