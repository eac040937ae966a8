// Real loggers write numbered lines and rotate their own files. One follower runs all the while, and another is stopped
// for several rotations and then resumes from its checkpoint.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { beforeAll, describe, test, vi } from 'vitest'
import { logFiles, readLines } from '../../src/index.js'
import { useFolder } from '../support/files.js'

const { newPath } = useFolder()
const script = (name) => fileURLToPath(new URL(`loggers/${name}`, import.meta.url))
const has = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0

const JARS = ['log4j-api', 'log4j-core', 'logback-classic', 'logback-core', 'slf4j-api'].map(
  (name) => `/usr/share/java/${name}.jar`,
)
const classes = newPath()

const node = (kind, options) => ({ command: [process.execPath, script('node.js'), kind, JSON.stringify(options)] })
const winston = (options) => node('winston', { filename: 'app.log', maxsize: 1000, ...options })
const daily = (options) => node('winston-daily-rotate-file', { filename: 'app-%DATE%.log', ...options })
const pino = (options) => node('pino-roll', { file: 'app.log', size: '1k', ...options })
const python = (kind) => ({ command: ['python3', script('python.py'), kind] })
const multilog = { command: ['sh', script('multilog.sh')] }

function java(kind, property, file, config) {
  const flags = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', `-D${property}=${file}`]
  return { command: ['java', ...flags, '-cp', [classes, ...JARS].join(':'), 'Main', kind], file, config }
}

const log4j = (pattern, strategy = 'max="99"') =>
  java(
    'log4j',
    'log4j.configurationFile',
    '.log4j2.xml',
    `<Configuration><Appenders><RollingFile name="file" fileName="app.log" filePattern="${pattern}">
      <PatternLayout pattern="%m%n"/><SizeBasedTriggeringPolicy size="400"/><DefaultRolloverStrategy ${strategy}/>
    </RollingFile></Appenders><Loggers><Root level="info"><AppenderRef ref="file"/></Root></Loggers></Configuration>`,
  )

/** Logback looks at the size only now and then, so its files go by the second. */
const logback = (pattern, file = '<file>app.log</file>') => ({
  ...java(
    'logback',
    'logback.configurationFile',
    '.logback.xml',
    `<configuration><appender name="file" class="ch.qos.logback.core.rolling.RollingFileAppender">${file}
      <rollingPolicy class="ch.qos.logback.core.rolling.TimeBasedRollingPolicy">
        <fileNamePattern>${pattern.replace('DATE', '%d{yyyy-MM-dd_HH-mm-ss}')}</fileNamePattern>
      </rollingPolicy><encoder><pattern>%m%n</pattern></encoder>
    </appender><root level="info"><appender-ref ref="file"/></root></configuration>`,
  ),
  bySecond: true,
})

const jul = java(
  'jul',
  'java.util.logging.config.file',
  '.logging.properties',
  ['handlers=java.util.logging.FileHandler', 'java.util.logging.SimpleFormatter.format=%5$s%n']
    .concat(
      ['pattern=app.log', 'limit=400', 'count=99', 'formatter=java.util.logging.SimpleFormatter'].map(
        (line) => `java.util.logging.FileHandler.${line}`,
      ),
    )
    .join('\n'),
)

const SECONDS = { datePattern: 'YYYY-MM-DD-HH-mm-ss' }

/** The logger, the patterns, and the plain path. One that starts with `?` names a part of the log, and earns a warning. */
const SETUPS = {
  node: [
    ['winston with maxsize', winston(), ['app*.log'], '?app.log'],
    ['winston, tailable', winston({ tailable: true, maxFiles: 99 }), ['app*.log'], 'app.log'],
    ['winston, zipped', winston({ zippedArchive: true }), ['app*.log*'], '?app.log'],
    ['winston-daily-rotate-file', { ...daily(SECONDS), bySecond: true }, ['app-*.log*']],
    [
      'winston-daily-rotate-file with maxSize and a link',
      daily({ maxSize: 1000, createSymlink: true }),
      ['*.log*'],
      'current.log',
    ],
    [
      'winston-daily-rotate-file with maxSize and gzip',
      daily({ maxSize: 1000, zippedArchive: true, createSymlink: true }),
      ['app-*.log*'],
      'current.log',
    ],
    ['pino-roll', pino(), ['app.*.log'], '?app.1.log'],
    ['pino-roll with a link', pino({ symlink: true }), ['*.log'], 'current.log'],
  ],
  python3: [
    ['RotatingFileHandler', python('size'), ['app.log*'], 'app.log'],
    ['RotatingFileHandler with gzip', python('gzip'), ['app.log*'], 'app.log'],
    ['TimedRotatingFileHandler', { ...python('timed'), bySecond: true }, ['app.log*'], 'app.log'],
  ],
  multilog: [['multilog', multilog, ['*'], 'current']],
  javac: [
    ['Log4j 2 with a counter', log4j('app-%i.log.gz'), ['app*.log*'], 'app.log'],
    [
      'Log4j 2 with a counter that counts down',
      log4j('app.log.%i.gz', 'max="99" fileIndex="min"'),
      ['app.log*'],
      'app.log',
    ],
    [
      'Log4j 2 with an archive folder',
      log4j('archived/%d{yyyy-MM}/app-%d{MM-dd-yyyy}-%i.log.gz'),
      ['app.log', 'archived/*/app-*.log.gz'],
    ],
    ['Logback with no file', logback('app-DATE.log', ''), ['app-*.log']],
    ['Logback with gzip', logback('app.DATE.log.gz'), ['app*.log*'], 'app.log'],
    ['Logback with an archive folder', logback('archived/app-DATE.log.gz'), ['app.log', 'archived/*.gz']],
    ['java.util.logging', jul, ['app.log.*'], 'app.log.0'],
  ],
}

/** Gathers the numbers of the lines, and the warnings, in the background. */
function follow(source, options) {
  const run = { numbers: [], warnings: [] }
  run.reader = readLines(source, {
    follow: true,
    rotateWait: 200,
    onWarning: ({ message }) => run.warnings.push(message),
    ...options,
  })
  run.ended = (async () => {
    for await (const line of run.reader) run.numbers.push(Number(/line (\d+) of the log/.exec(line)?.[1]))
  })().catch((error) => run.warnings.push(error))
  return run
}

const upTo = (last, first = 1) => Array.from({ length: last - first + 1 }, (_, index) => first + index)

async function check({ expect, onTestFinished }, { command, file, config, bySecond }, patterns, name) {
  const folder = newPath()
  mkdirSync(folder)
  if (file) writeFileSync(join(folder, file), config)
  const logger = spawn(command[0], command.slice(1), { cwd: folder, stdio: ['pipe', 'pipe', 'inherit'] })
  onTestFinished(() => void logger.kill())
  const answers = createInterface(logger.stdout)[Symbol.asyncIterator]()
  let count = 0
  const write = async (more) => {
    count += more
    logger.stdin.write(`${count}\n`)
    expect((await answers.next()).value).toBe(String(count))
  }
  const rotateThrice = async () => {
    if (!bySecond) return write(90)
    for (const end = Date.now() + 3100; Date.now() < end; ) await write(10)
  }
  const until = (condition) => vi.waitFor(condition, { timeout: 20_000, interval: 20 })

  await write(1)
  const isPart = name?.startsWith('?')
  const path = name && join(folder, name.replace('?', ''))
  if (path) await until(() => expect(existsSync(path)).toBe(true))
  const sources = [logFiles(patterns.map((pattern) => join(folder, pattern))), ...(path && !isPart ? [path] : [])]
  const live = sources.map((source) => follow(source))
  const stopped = sources.map((source) => follow(source))
  const part = isPart ? [follow(path)] : []
  const runs = [...live, ...stopped, ...part]
  onTestFinished(() => Promise.all(runs.map(({ reader }) => reader.close())))
  for (const run of runs) await until(() => expect(run.numbers).toEqual([1]))

  const checkpoints = []
  for (const { reader } of stopped)
    checkpoints.push(await reader.close().then(() => JSON.stringify(reader.checkpoint())))
  await rotateThrice()
  // These resume while the logger goes on.
  const resumed = sources.map((source, index) => follow(source, { from: JSON.parse(checkpoints[index]) }))
  runs.push(...resumed)
  await write(60)
  logger.stdin.end()
  await once(logger, 'close')

  expect(readdirSync(folder, { recursive: true }).length).toBeGreaterThan(3)
  const isComplete = (run, first) =>
    expect({ ...run, reader: 0, ended: 0 }).toMatchObject({ numbers: upTo(count, first), warnings: [] })
  for (const run of live) await until(() => isComplete(run, 1))
  for (const run of resumed) await until(() => isComplete(run, 2))
  for (const run of part)
    await until(() => expect(run.warnings).toEqual([expect.stringContaining(`logFiles('${folder}/app`)]))
  const advised = part.map(({ warnings }) => logFiles(/logFiles\('(.*)'\)/.exec(warnings[0])[1]))
  for (const [source, options, first] of [
    ...[sources[0], ...advised].map((source) => [source, { follow: false }, 1]),
    [sources[0], { follow: 'once', last: 70 }, count - 69],
    ...sources.map((source, index) => [source, { follow: 'once', from: JSON.parse(checkpoints[index]) }, 2]),
  ]) {
    const run = follow(source, options)
    await run.ended
    isComplete(run, first)
  }
}

describe.each(Object.keys(SETUPS))('%s', (program) => {
  const canRun = process.env.CI || (has(program) && (program !== 'javac' || JARS.every(existsSync)))
  if (program === 'javac' && canRun) {
    beforeAll(
      () => void execFileSync('javac', ['-proc:none', '-cp', JARS.join(':'), '-d', classes, script('Main.java')]),
    )
  }
  test.runIf(canRun).concurrent.for(SETUPS[program])(
    '%s: every line comes once and in order, live and across a restart',
    ([, ...setup], context) => check(context, ...setup),
  )
})
