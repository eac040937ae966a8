// The search for the last lines is large, and few reads need it, so it is loaded on first use.
import { deferred, ifLoaded, whenLoaded } from '../../../encodings/platform/index.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { Backlog } from '../../sources/backlog.js'
import type { Source } from '../../sources/source.js'
import { awaiting, type Task } from '../../sources/task.js'
import { nextLine } from '../../wide/lines.js'
import { WideReader } from '../../wide/reader.js'
import { Driver } from '../driver.js'
import { ready } from '../input.js'
import type { LineSettings } from '../options.js'
import { SourceFiller, type Start } from '../source-filler.js'
import { prime } from './resume.js'

const search = deferred(() => import('./last-lines.js'), 'encoding')

/** A reader that stands at the last `settings.last` lines, and the source to go on with. */
export function* findLast(source: Source, settings: LineSettings, async: boolean): Task<Start> {
  const loaded = ifLoaded(search) ?? (async ? yield* awaiting(() => whenLoaded(search)) : undefined)
  return yield* loaded?.startAtLast(source, settings, async) ?? countToLast(source, settings)
}

/** A sync read on the web cannot wait for the search. Its bytes are at hand, so it goes through them twice. */
function* countToLast(source: Source, settings: LineSettings): Task<Start> {
  const backlog = new Backlog(source)
  backlog.keepFrom = 0
  const lenient = { ...settings, onInvalid: 'replace', onOverflow: 'truncate', onWarning() {} } as const
  function* pass(lines: number): Task<Checkpoint> {
    const input = ready({ read: (target, offset) => backlog.read(target, offset) })
    const driver = new Driver(new SourceFiller(input, lenient, false), false)
    while (driver.reader.lineNumber < lines && (yield* driver.pull(nextLine)) !== undefined);
    return driver.checkpoint()
  }
  const spare = (yield* pass(Infinity)).line - (settings.last ?? 0)
  const reader = new WideReader(settings, spare > 0 ? { ...(yield* pass(spare)), line: 0 } : undefined)
  yield* prime(backlog, reader.window)
  return { reader, source: backlog.rest() }
}
