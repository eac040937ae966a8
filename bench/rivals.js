// Our speed over that of what one would use instead, on a first pass in a new process, with the import.
import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { decode, encode } from 'fgetwln'
import { checksumOf } from './checksum.js'
import { LOOPS, READLINE } from './contenders.js'
import { inTurns, printTable, ratio } from './measure.js'
import { once, ourCommand, outputOf, timeOf, withFiles } from './sides.js'
import { inLinesOf, latin1Of, MIB, unitOf, WORKLOADS, workloadNamed } from './workloads.js'

const RECORD = 80
const MOST_FILES = 10_000
const LINES_IN_FILE = 30

// A row has `ours` and `rivals`, of which the fastest that gives the same lines counts. Where ours is meant to give
// other lines, `expected` gives the text of one copy of the input.

function damagedRows(texts) {
  const text = once(() => latin1Of(texts))
  const input = once(() => Buffer.from(text(), 'latin1'))
  const reading = (name, options, expected) => ({
    name: `Latin-1 as UTF-8, ${name}`,
    ours: { contender: 'read', input, encoding: 'utf-8', options },
    rivals: { 'TextDecoder loop': { contender: 'loop: TextDecoder', input, encoding: 'utf-8' } },
    expected,
  })
  const toEscape = (character) => String.fromCharCode(0xdc00 + character.charCodeAt(0))
  return [
    reading('replace', { onInvalid: 'replace' }),
    reading('escape', { onInvalid: 'escape' }, () => text().replace(/\P{ASCII}/gu, toEscape)),
    reading('skip-line', { onInvalid: 'skip-line' }, () => text().replace(/^.*\P{ASCII}.*\n/gmu, '')),
    reading('fallback', { fallback: 'windows-1252' }, text),
    iconvRow('Latin-1 as UTF-8, convert -c', input, ['-c', '-f', 'utf-8', '-t', 'utf-8']),
  ]
}

function iconvRow(name, input, flags) {
  return {
    name,
    ours: { command: ourCommand('convert', ...flags), input },
    rivals: { iconv: { command: (path) => ['iconv', ...flags, path], input } },
    needs: 'iconv',
  }
}

function asciiRows(texts) {
  // The two tables of transliterations agree on these.
  const input = once(() => Buffer.from(texts.french.replace(/[^\n -~àâçéèêëîïôùûÀÇÉÈœ’]/g, '')))
  return [
    iconvRow('accents to ASCII, convert -c', input, ['-c', '-f', 'utf-8', '-t', 'ascii']),
    iconvRow('accents to ASCII, convert //TRANSLIT', input, ['-f', 'utf-8', '-t', 'ascii//TRANSLIT']),
  ]
}

function recordRows(texts) {
  const input = once(() => {
    // The table of dd differs from IBM037 in some punctuation.
    const lines = texts.english.replace(/[^\n\w .,]/g, ' ').split('\n')
    return encode(lines.map((line) => line.slice(0, RECORD).padEnd(RECORD)).join(''), 'ibm037')
  })
  const side = { input, encoding: 'ibm037', options: { recordLength: RECORD } }
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte)
  const table = decode(everyByte, { encoding: 'ibm037', onWarning() {} })
  const dd = (path) => ['dd', `if=${path}`, 'bs=64k', `cbs=${RECORD}`, 'conv=ascii,unblock']
  const convert = ourCommand('convert', '-f', 'ibm037', '--record-length', String(RECORD), '--eol', 'lf')
  return [
    {
      name: 'EBCDIC, recordLength',
      ours: { ...side, contender: 'read' },
      rivals: { 'table loop': { ...side, contender: 'table loop', table } },
    },
    {
      name: 'EBCDIC, convert --record-length --eol lf',
      ours: { command: convert, input, normalise: (text) => text.replace(/ +$/gm, '') },
      rivals: { dd: { command: dd, input } },
      needs: 'dd',
    },
  ]
}

function smallFilesRow(texts, fullSize) {
  const lines = texts.english.match(/.*\n/g)
  const countFor = (size) => Math.min(MOST_FILES, Math.ceil(size / (100 * LINES_IN_FILE)))
  const make = (folder, size) => {
    mkdirSync(folder)
    for (let index = 0; index < countFor(size); index++) {
      const first = (index * LINES_IN_FILE) % (lines.length - LINES_IN_FILE)
      writeFileSync(`${folder}/${index}`, lines.slice(first, first + LINES_IN_FILE).join(''))
    }
  }
  return {
    name: `${countFor(fullSize).toLocaleString('en')} files of ${LINES_IN_FILE} lines`,
    ours: { contender: 'readLinesSync of each file', make },
    rivals: { 'readFileSync and split': { contender: 'readFileSync and split', make } },
  }
}

function workloadRow(title, workload, texts, ours, rivals) {
  const side = { input: once(() => unitOf(workload, texts).bytes), encoding: workload.encoding }
  return {
    name: `${workload.name}, ${title}`,
    ours: { ...side, ...ours },
    rivals: Object.fromEntries(rivals.map((contender) => [contender, { ...side, stdin: ours.stdin, contender }])),
  }
}

function readingRows(texts) {
  const longAscii = [100, 1000].map((kilobytes) => ({
    ...workloadNamed('ASCII'),
    name: `ASCII in long lines of ${kilobytes} KB`,
    reshape: (text) => inLinesOf(1000 * kilobytes)(text.repeat(Math.ceil((3000 * kilobytes) / text.length))),
  }))
  const row = (name, title, ours, rivals) => workloadRow(title, workloadNamed(name), texts, ours, rivals)
  const fromStdin = (name, stdin) =>
    row(name, `stdin from a ${stdin}`, { contender: 'batches', source: 'stdin', stdin }, ["readline's events"])
  return [
    ...['ASCII', 'UTF-8 Russian'].flatMap((name) => [fromStdin(name, 'pipe'), fromStdin(name, 'file')]),
    row('windows-1252', 'auto', { contender: 'readLinesSync', encoding: 'auto' }, ['readLinesSync']),
    ...[...WORKLOADS, ...longAscii].map((it) => workloadRow('sync', it, texts, { contender: 'readLinesSync' }, LOOPS)),
    ...WORKLOADS.map((it) => workloadRow('for await', it, texts, { contender: 'for await' }, [READLINE])),
  ]
}

function startUpRow(name, label, texts, scratch) {
  const workload = workloadNamed(name)
  const make = (path) => writeFileSync(path, unitOf(workload, { japanese: texts.japanese.slice(0, 2000) }).bytes)
  const program = (file, imports, lines) => {
    const source = `${imports}
      let text = ''
      for await (const line of ${lines}) text += line + '\\n'
      if (process.argv[3]) process.stdout.write(text)`
    const command = (path) => [process.execPath, scratch(file), path]
    writeFileSync(scratch(file), source)
    return { make, command, printing: (path) => [...command(path), 'print'] }
  }
  const [ours, iconv] = ['fgetwln', 'iconv-lite'].map((module) => JSON.stringify(import.meta.resolve(module)))
  const isUtf8 = label === 'utf-8'
  const decoding = isUtf8 ? '' : `.pipe(iconv.decodeStream('${workload.encoding}'))`
  return {
    name: `start-up, one small file as ${label}`,
    ours: program(
      `${label}.mjs`,
      `import { readLines } from ${ours}`,
      `readLines(process.argv[2], { encoding: '${label}' })`,
    ),
    rivals: {
      [isUtf8 ? 'readline' : READLINE]: program(
        `${label}-readline.mjs`,
        `import { createReadStream } from 'node:fs'
        import { createInterface } from 'node:readline'
        ${isUtf8 ? '' : `import iconv from ${iconv}`}`,
        `createInterface({ input: createReadStream(process.argv[2])${decoding} })`,
      ),
    },
    moreRounds: 5,
  }
}

/** The names of the rivals that agree with us on a sample. */
function agreeing({ name, ours, rivals, expected }, context) {
  return withFiles([ours, ...Object.values(rivals)], Math.min(MIB, context.size), context, (sides) => {
    const [output, ...theirs] = sides.map((side) => outputOf({ ...side, command: side.printing ?? side.command }))
    const wanted = expected ? [checksumOf(expected().repeat(sides[0].bytes / ours.input().length))] : theirs
    const names = Object.keys(rivals).filter((_, index) => output !== undefined && wanted[index] === output)
    if (names.length === 0 && theirs.some(Boolean)) throw new Error(`the outputs differ in: ${name}`)
    return names
  })
}

function measure(row, context) {
  console.error(`measuring ${row.name}`)
  const isMissing = row.needs && spawnSync(row.needs, ['--version']).status !== 0
  const names = isMissing ? [] : agreeing(row, context)
  if (names.length === 0) return [row.name, 'none can run', '–', '–', '–']
  const timer = (side) => () => {
    const { ms, loadMs } = timeOf(side)
    return ms + loadMs
  }
  const [ours, ...theirs] = withFiles(
    [row.ours, ...names.map((name) => row.rivals[name])],
    context.size,
    context,
    (sides) => inTurns(context.rounds * (row.moreRounds ?? 1), sides.map(timer)),
  )
  const best = Math.min(...theirs)
  return [row.name, names[theirs.indexOf(best)], Math.round(ours), Math.round(best), ratio(best, ours)]
}

export function benchRivals(context) {
  const { texts, size, scratch } = context
  const rows = [
    ...damagedRows(texts),
    ...asciiRows(texts),
    ...recordRows(texts),
    smallFilesRow(texts, size),
    ...readingRows(texts),
    startUpRow('UTF-8 Japanese', 'utf-8', texts, scratch),
    startUpRow('Shift_JIS', 'shift_jis', texts, scratch),
    startUpRow('Shift_JIS', 'auto', texts, scratch),
  ]
  printTable(
    'Beside the rivals, on a first pass in a new process, with the import',
    ['work', 'rival', 'our ms', 'its ms', 'our speed ÷ its'],
    rows.filter(({ name }) => context.rows.test(name)).map((row) => measure(row, context)),
  )
}
