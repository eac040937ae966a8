// The plan is a pure function, so these tests are tables, with no file system.
import { basename } from 'node:path'
import { describe, expect, test } from 'vitest'
import { findSuccessor, rotatedNames } from '../../src/files/follow/members.js'
import { isSibling, patternFor, unpackName } from '../../src/files/follow/names.js'
import { plan } from '../../src/files/follow/plan.js'

const SECOND = 1_000_000
const EPOCH = 1_800_000_000.5 * SECOND
const at = (seconds) => EPOCH + Math.round(seconds * SECOND)

/**
 * Makes files from rows of a name and some fields, with times in seconds. Unless a row says otherwise, each file has a line
 * of its own, and was written for ten seconds from the end of the one before.
 */
function filesOf(rows) {
  const names = rows.map((row) => [row].flat()[0])
  return rows.map((row, index) => {
    const [name, fields = {}] = [row].flat()
    const { text = `line ${index}\n`, inode = `${index}`, created = 10 * index, modified = 10 * index + 10 } = fields
    const { plain, packing } = unpackName(name, names)
    const times = {
      created: at(created),
      modified: at(modified),
      changed: at(fields.changed ?? Math.max(created, modified)),
    }
    const file = {
      path: `/logs/${name}`,
      plainPath: `/logs/${plain}`,
      packing,
      inode,
      isFile: true,
      isCreatedSure: true,
    }
    return { ...file, ...times, size: text.length, text, isOtherForm: fields.isOtherForm }
  })
}

/** The text stands in for its own hash. */
const fingerprintOf = (text) => ({ length: text.length, hash: text })

const factsOf = (files) => ({
  summary: ({ text }) => ({
    head: fingerprintOf(text),
    description: text ? fingerprintOf(text) : undefined,
    repeats: false,
  }),
  fits: (file, fingerprint) => file?.text.startsWith(fingerprint?.hash ?? '') ?? false,
  isStartOf: (file, other) => other?.text.startsWith(file.text) ?? false,
  neighbours: () => files,
})

/** A follower that has read the line of the file in this row, and knows of the row before. */
function positionIn(files, index, fields) {
  const { inode, created, modified, text } = files[index]
  const previous = files[index - 1] && { ...fingerprintOf(files[index - 1].text), modified: files[index - 1].modified }
  return {
    offset: text.length,
    line: 1,
    fingerprint: fingerprintOf(text),
    inode,
    created,
    modified,
    previous,
    ...fields,
  }
}

const namesOf = (files) => files.map(({ path }) => path.slice('/logs/'.length))

function summarise({ file, later, gaps, passedOver }) {
  const read = namesOf([file ?? [], later.map((one) => one.file)].flat())
  return {
    read,
    gaps: [
      ...gaps,
      ...(passedOver ? [`${passedOver.problem}: ${passedOver.pattern}`] : []),
      ...later.flatMap((one) => one.gaps),
    ],
  }
}

const planPatterns = (files, position = { offset: 0, line: 0 }) =>
  summarise(plan({ files }, position, factsOf(files), at(1000)))

/** `path` is the name that is followed, and then what it links to. */
function planPath(path, files, position) {
  const aliases = [path].flat().map((name) => `/logs/${name}`)
  const found = files.find((file) => file.path === aliases.at(-1))
  const isRotated = rotatedNames(aliases, position.shape)
  const live = found && { ...found, path: aliases[0], plainPath: aliases[0] }
  const listing = { aliases, live, files: files.filter(({ plainPath }) => isRotated(basename(plainPath))) }
  return summarise(plan(listing, position, factsOf(files), at(1000)))
}

const burst = (...names) => names.map((name, index) => [name, { created: index / 100, modified: (index + 1) / 100 }])
const oneTick = (...names) => names.map((name) => [name, { created: 0, modified: 0 }])

describe('patterns', () => {
  describe.each([
    ['logrotate', ['app.log.10.gz', 'app.log.9.gz', ...[8, 7, 6, 5, 4, 3, 2, 1].map((n) => `app.log.${n}`), 'app.log']],
    ['logrotate, in one tick of the clock', oneTick('app.log.2', 'app.log.1', 'app.log')],
    ['logrotate, with a late writer', [['app.log.2', { modified: 99 }], ['app.log.1', { modified: 98 }], 'app.log']],
    [
      'logrotate with dates, copied in any order',
      [['app.log-20260101', { created: 90, modified: 90 }], 'app.log-20260102', 'app.log'],
    ],
    [
      'delaycompress, where an archive has the time of its making',
      [['app.log.2.gz', { created: 20, modified: 20.5 }], 'app.log.1', 'app.log'],
    ],
    ['a log with a number in its own name', ['web01.log.2', 'web01.log.1', 'web01.log']],
    ['winston', ['app.log', ...[1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((n) => `app${n}.log`)]],
    ['winston, in a burst', burst('app.log', 'app1.log', 'app2.log')],
    ['winston, in one tick of the clock', oneTick('app.log', 'app1.log', 'app2.log')],
    ['winston, with one further file', ['app.log', 'app1.log']],
    [
      'winston, zipped',
      [['app.log.gz', { created: 10, modified: 10.2 }], ['app1.log.gz', { created: 10.1, modified: 10.1 }], 'app2.log'],
    ],
    ['winston, tailable', burst('app2.log', 'app1.log', 'app.log')],
    ['winston, restarted', ['app7.log', 'app8.log', 'app.log', 'app1.log']],
    ['rotatelogs with a count', ['app.log', 'app.log.1', 'app.log.2']],
    ['hours that come round', burst('app-22.log', 'app-23.log', 'app-00.log')],
    ['days that come round', ['app-29.log', 'app-30.log', ['app-31.log', { modified: 39.9 }], 'app-01.log']],
    ['a ring', ['app.log.2', 'app.log.3', 'app.log.1', 'app.log']],
    [
      'logrotate, with a late writer that makes it look like a ring',
      ['app.log.3', ['app.log.2', { modified: 35 }], 'app.log.1', 'app.log'],
    ],
    ['mv with numbered backups', ['app.log.~1~', 'app.log.~2~', 'app.log']],
    ['pino-roll', ['app.9.log', 'app.10.log', 'app.11.log']],
    ['pino-roll, in one tick of the clock', oneTick('app.9.log', 'app.10.log', 'app.11.log')],
    ['pino-roll, with an old file touched', [['app.1.log', { modified: 99 }], 'app.2.log', 'app.3.log', 'app.4.log']],
    ['pino-roll with dates', oneTick('app.2026-01-09.1.log', 'app.2026-01-09.2.log', 'app.2026-01-10.1.log')],
    [
      'winston-daily',
      oneTick('app-2026-01-09.log', 'app-2026-01-09.log.1', 'app-2026-01-09.log.2', 'app-2026-01-10.log'),
    ],
    ['winston-daily with gzip', burst('app-2026-01-09.log.gz', 'app-2026-01-09.log.1.gz', 'app-2026-01-09.log.2')],
    [
      'winston-daily by the hour',
      ['app-2026-01-09-08.log', 'app-2026-01-09-08.log.1', 'app-2026-01-09-11.log', 'app-2026-01-10-00.log'],
    ],
    [
      'logrotate on a name with a date',
      ['app-2026-01-09.log.2', 'app-2026-01-09.log.1', 'app-2026-01-09.log', 'app-2026-01-10.log'],
    ],
    ['Serilog', oneTick('log20260105.txt', 'log20260105_001.txt', 'log20260105_002.txt', 'log20260106.txt')],
    ['PostgreSQL by weekday', ['postgresql-Sat.log', 'postgresql-Sun.log', ['postgresql-Mon.log', { created: -999 }]]],
    ['PostgreSQL by time', oneTick('postgresql-2026-01-05_093000.log', 'postgresql-2026-01-05_101500.log')],
    ['hours that come round', ['app-22.log', 'app-23.log', 'app-00.log', 'app-01.log']],
    ['IIS', ['u_ex251231.log', 'u_ex260105.log', 'u_ex260107.log']],
    ['process ids', ['app-31877.log', 'app-412.log', 'app-9051.log']],
    ['java.util.logging', burst('app.log.2', 'app.log.1', 'app.log.0')],
    [
      'multilog',
      oneTick('@400000006a0000009fffffff.s', '@400000006a000000a0000000.u', '@400000006a0000010000000b.s', 'current'),
    ],
    [
      'Log4j 2, whose archive is newer than the live file',
      [...burst('app-1.log.gz', 'app-2.log.gz'), ['app.log', { created: 0, modified: 0 }]],
    ],
    [
      'Log4j 2 with folders',
      [
        '2025-12/app-12-31-2025-1.log.gz',
        '2026-01/app-01-01-2026-1.log.gz',
        '2026-01/app-01-01-2026-2.log.gz',
        'app.log',
      ],
    ],
    ['a folder for each day', oneTick('2026/01/31/app.log', '2026/02/01/app.log')],
    ['names with no rule', ['c.log', 'a.log', 'b.log']],
  ])('with %s', (_, rows) => {
    const files = filesOf(rows)
    const names = namesOf(files)

    test('the files come from the oldest on, however they are listed', () => {
      for (const listed of [files, files.toReversed()]) expect(planPatterns(listed)).toEqual({ read: names, gaps: [] })
    })

    test('a position in any file leads to those after it', () => {
      for (const index of files.keys()) {
        expect(planPatterns(files.toReversed(), positionIn(files, index))).toEqual({
          read: names.slice(index),
          gaps: [],
        })
      }
    })
  })

  test.each([
    [
      'a file and its half-written archive',
      ['app.log.1', ['app.log.1.gz', { text: '' }], 'app.log'],
      ['app.log.1', 'app.log'],
    ],
    [
      'a link',
      ['app.1.log', 'app.2.log', ['current.log', { inode: '1', created: 10, modified: 20 }]],
      ['app.1.log', 'app.2.log'],
    ],
    [
      "Logback's temporary file",
      ['a.1.log81234567890123.tmp', 'a.1.log.gz', 'a.log'],
      ['a.1.log81234567890123.tmp', 'a.log'],
    ],
    [
      'a copy whose truncation is yet to come',
      [
        ['app.log.1', { text: 'a\n', created: 999, modified: 999 }],
        ['app.log', { text: 'a\nb\n', modified: 999 }],
      ],
      ['app.log'],
    ],
    ['an archive that does not match', [['app-1.log.gz', { isOtherForm: true }], 'app-2.log'], ['app-2.log']],
    ['a plain file that does not match', ['app-1.log.gz', ['app-2.log', { isOtherForm: true }]], ['app-1.log.gz']],
  ])('%s gives no line twice, and none from outside', (_, rows, read) => {
    expect(planPatterns(filesOf(rows))).toEqual({ read, gaps: [] })
  })

  test.each([[['app1.log', 'app.log']], [['app2.log', 'app1.log', 'app.log']]])(
    'where times do not tell, a position shows that %j were renamed',
    (read) => {
      const files = filesOf(oneTick(...read))
      expect(planPatterns(files, positionIn(files, 0))).toEqual({ read, gaps: [] })
    },
  )

  test('a missing number is a gap', () => {
    const read = ['app.1.log', 'app.3.log']
    expect(planPatterns(filesOf(read))).toEqual({ read, gaps: ['the file after app.1.log is missing'] })
  })

  test('when the file has been deleted, the one before it is not read again', () => {
    const files = filesOf(['app.log.1', 'app.log'])
    expect(planPatterns(files.slice(0, 1), positionIn(files, 1))).toEqual({
      read: [],
      gaps: [expect.stringMatching(/deleted/)],
    })
  })

  test.each([true, false])(
    'a new file that belongs earlier is warned of (its creation is sure: %s)',
    (isCreatedSure) => {
      const files = filesOf(['app-2026-01-08.log', 'app-2026-01-09.log', 'app-2026-01-07.log'])
      Object.assign(files[2], { isCreatedSure, created: files[2].changed })
      const gaps = [expect.stringMatching(/^app-2026-01-07.log is new/)]
      expect(planPatterns(files, positionIn(files, 1, { listed: at(10) }))).toEqual({
        read: ['app-2026-01-09.log'],
        gaps,
      })
    },
  )

  test('numbers that count up from the bare name are read on at once', () => {
    const read = ['app.log', 'app.log.1', 'app.log.2']
    const files = filesOf(burst(...read))
    expect(planPatterns(files)).toEqual({ read, gaps: [] })
    const two = files.slice(0, 2)
    expect(planPatterns(two, positionIn(two, 0, { listed: at(0) }))).toEqual({ read: read.slice(0, 2), gaps: [] })
  })
})

describe('a plain path', () => {
  const ARCHIVED = { inode: 'gone' }

  /** The reader was in the file of the first row. A row that says so is not to be read. */
  test.each([
    ['winston, tailable', 'app.log', burst('app2.log', 'app1.log', 'app.log')],
    ['java.util.logging', 'app.log.0', ['app.log.2', 'app.log.1', 'app.log.0']],
    ['multilog', 'current', ['@400000006a0000009fffffff.s', '@400000006a000000a0000000.s', 'current']],
    ['Log4j 2', 'app.log', burst('app-1.log.gz', 'app-2.log.gz', 'app.log'), ARCHIVED],
    ['Log4j 2, counting up at the end', 'app.log', oneTick('app.log.1.gz', 'app.log.2.gz', 'app.log'), ARCHIVED],
    [
      'archives that were made in one go',
      'app.log',
      [['app.log.2.gz', { created: 30.1, modified: 30.1 }], ['app.log.1.gz', { created: 30, modified: 30 }], 'app.log'],
      { ...ARCHIVED, modified: at(10) },
    ],
    ['another process', 'app.log', ['app.log.2', ['app-31877.log', { not: true }], 'app.log.1', 'app.log']],
    [
      'another process with the same shape',
      'app.log',
      ['app-1.log', ['app-31877.log', { not: true }], 'app-2.log', 'app.log'],
    ],
    ['another log with dates', 'app.log', ['app.log.2', ['app-2026-01-09.log', { not: true }], 'app.log.1', 'app.log']],
    [
      'a copy that someone made',
      'app.log',
      [['app.log.1', { changed: 20 }], ['app.log.20260109', { text: 'line 0\n', not: true }], 'app.log'],
    ],
    ['a neighbour with another number', 'web1.log', ['web1.log.1', ['web2.log.1', { not: true }], 'web1.log']],
    ['a link', ['current.log', 'app.9.log'], ['app.7.log', 'app.8.log', 'app.9.log']],
    ['a link that lags', ['current.log', 'app.8.log'], ['app.7.log', 'app.8.log', ['app.9.log', { not: true }]]],
    [
      'a link beside another worker',
      ['current.log', 'w1.8.log'],
      ['w1.7.log', ['w2.7.log', { not: true }], 'w1.8.log'],
    ],
    ['a link from a bare name', ['current.log', 'app2.log'], ['app.log', 'app1.log', 'app2.log']],
    [
      'a link to dates with counters',
      ['current.log', 'a-2026-01-10.log'],
      ['a-2026-01-09.log.gz', 'a-2026-01-09.log.1.gz', 'a-2026-01-10.log'],
      ARCHIVED,
    ],
    [
      'a name with a date that was compressed',
      'a-2026-01-09.log',
      burst('a-2026-01-09.log.gz', 'a-2026-01-09.log.1.gz', 'a-2026-01-09.log.2'),
      ARCHIVED,
    ],
  ])('with %s, the files of the log are read, and no others', (_, path, rows, fields = {}) => {
    const files = filesOf(rows)
    const [name, target] = [path].flat()
    const read = namesOf(files.filter((_, index) => ![rows[index]].flat()[1]?.not)).map((one) =>
      one === target ? name : one,
    )
    expect(planPath(path, files.toReversed(), positionIn(files, 0, fields))).toEqual({ read, gaps: [] })
  })

  test('a hard link that has moved on is followed through the files between', () => {
    const files = filesOf([
      'app.7.log',
      'app.8.log',
      'app.9.log',
      ['current.log', { inode: '2', created: 20, modified: 30 }],
    ])
    expect(planPath('current.log', files, positionIn(files, 0))).toEqual({
      read: ['app.7.log', 'app.8.log', 'current.log'],
      gaps: [],
    })
  })

  test('a shape that has been seen still counts when the file is gone', () => {
    const files = filesOf(['app2.log', 'app1.log', 'app.log'])
    const gaps = [expect.stringMatching(/deleted/)]
    expect(planPath('app.log', files.slice(1), positionIn(files, 0, { shape: 'app#.log' }))).toEqual({
      read: ['app1.log', 'app.log'],
      gaps,
    })
  })

  test.each([
    [['app-kiwi.log', 'app-plum.log', 'app.log'], '/logs/app*.log*'],
    [['app-3f2a9.log', 'app-77c01.log', 'app.log'], '/logs/app*.log*'],
    [['app.log.Mon', 'app.log.Tue', 'app.log'], '/logs/app.log*'],
  ])('after a name with no rule, as in %j, the file between is warned of', (rows, pattern) => {
    const files = filesOf([...rows, ['app.position', { created: 12, modified: 13 }]])
    expect(planPath('app.log', files, positionIn(files, 0))).toEqual({
      read: [rows[0], 'app.log'],
      gaps: [`${rows[1]} may hold lines of this log that are not read: ${pattern}`],
    })
  })

  test.each([
    [['app.log', 'app1.log'], '/logs/app*.log*'],
    [['app.log', ['app1.log', { text: '' }]], '/logs/app*.log*'],
    [['app.1.log', 'app.2.log'], '/logs/app.*.log*'],
    [['app.19.log', 'app.20.log'], '/logs/app.*.log*'],
    [['app-2026-01-09.log', 'app-2026-01-10.log'], '/logs/app-*.log*'],
    [['app-2026-01-09.log', 'app-2026-01-09.log.1'], '/logs/app-*.log*'],
    [['log20260105.txt', 'log20260105_001.txt'], '/logs/log*.txt*'],
    [['u_ex260105.log', 'u_ex260106.log'], '/logs/u_ex*.log*'],
    [['postgresql-Sat.log', ['postgresql-Sun.log', { created: -999 }]], '/logs/postgresql-*.log*'],
    [['app.log', ['app-2.log', { created: 0 }]], undefined],
    [['app.log', ['app.log.1', { created: -9 }]], undefined],
    [['app.log', ['app.log.1', { text: 'line 0\n' }]], undefined],
    [['app.log', 'app-1.log.gz'], undefined],
    [['app.log', 'app-error.log'], undefined],
    [['app.2.log', ['app.1.log', { created: -9, modified: 0 }]], undefined],
  ])('when the first of %j has gone quiet, the pattern to advise is %s', (rows, pattern) => {
    const [own, other] = filesOf(rows)
    const siblings = isSibling(basename(other.plainPath), basename(own.path)) ? [other] : []
    const successor = findSuccessor(own, siblings, factsOf([]))
    expect(successor && patternFor(own.path, successor.plainPath)).toBe(pattern)
  })
})
