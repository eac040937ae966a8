// How much slower each option, source and policy makes a read or a write than the plain one.
import { writeFileSync } from 'node:fs'
import { editingOptions } from './editing-options.js'
import { inTurns, printTable, ratio, speed } from './measure.js'
import { readingOptions } from './reading-options.js'
import { timeOf, withFiles } from './sides.js'
import { writingOptions } from './writing-options.js'

/** Why a row's time is not all ours, if it is not. */
function exemptionOf({ options = {}, isPacked }) {
  if (isPacked) return 'unpacks gzip'
  return options.onInvalid === 'function' ? "calls the user's function" : ''
}

/** A group has a `plain` side, and `rows`: the sides to compare with it, by name, as what they change in it. */
function measure({ title, plain, rows }, context) {
  const chosen = Object.entries(rows)
    .map(([name, changes]) => ({ ...plain, ...changes, name: `${title}: ${name}` }))
    .filter(({ name }) => context.rows.test(name))
  if (chosen.length === 0) return []
  console.error(`measuring ${title}`)
  const timer = (side) => () => speed(side.bytes / (side.stored === 'utf16le' ? 2 : 1), timeOf(side).ms)
  const [base, ...speeds] = withFiles([plain, ...chosen], context.size, context, (sides) =>
    inTurns(context.rounds, sides.map(timer)),
  )
  return chosen.map((side, index) => ({ side, base, speed: speeds[index], slowdown: base / speeds[index] }))
}

function printGrowth(context) {
  const name = 'onInvalid reads error.partial'
  if (!context.rows.test(name)) return
  const sides = [50_000, 100_000].map((errors) => ({
    contender: 'read',
    encoding: 'utf-8',
    options: { onInvalid: 'reads partial' },
    make: (path) => writeFileSync(path, `${'caf\xe9 '.repeat(errors)}\n`, 'latin1'),
  }))
  const timer = (side) => () => timeOf(side).ms
  const [few, many] = withFiles(sides, 0, context, (placed) => inTurns(context.rounds, placed.map(timer)))
  printTable(
    'Many errors in one line, ms',
    ['work', '50,000 errors', '100,000 errors', 'growth'],
    [[name, Math.round(few), Math.round(many), ratio(many, few)]],
  )
}

export function benchOptions(context) {
  const results = [readingOptions, writingOptions, editingOptions]
    .flatMap((groupsOf) => groupsOf(context))
    .flatMap((group) => measure(group, context))
  const rows = results
    .sort((a, b) => b.slowdown - a.slowdown)
    .map(({ side, base, speed, slowdown }) => [
      side.name,
      Math.round(speed),
      Math.round(base),
      slowdown.toFixed(2),
      exemptionOf(side),
    ])
  printTable(
    'Options, sources and policies, the worst first, in millions of bytes read or characters written a second',
    ['work', 'speed', 'plain', 'times slower', 'exempt'],
    [...rows.filter((row) => !row.at(-1)), ...rows.filter((row) => row.at(-1))],
  )
  printGrowth(context)
}
