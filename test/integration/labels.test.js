// Every name that Python and Java have for an encoding of ours must lead to it.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { nameOf } from '../encodings/sequences.js'

const PYTHON = `
import encodings, pkgutil
from encodings.aliases import aliases
for codec in pkgutil.iter_modules(encodings.__path__):
    print(codec.name, *[alias for alias, name in aliases.items() if name == codec.name])`

const JAVA = `class Labels {
  public static void main(String[] args) {
    for (var set : java.nio.charset.Charset.availableCharsets().values())
      System.out.println(set.name() + " " + String.join(" ", set.aliases()));
  }
}`

/** Each line has a name and its aliases. Returns the aliases that mean something else here than their name does. */
function strays(output) {
  const groups = String(output)
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' '))
  const ours = groups.filter(([name]) => nameOf(name) !== undefined)
  expect(ours.length).toBeGreaterThan(90)
  return ours.flatMap(([name, ...aliases]) => aliases.filter((alias) => nameOf(alias) !== nameOf(name))).sort()
}

test("Python's aliases resolve, but for the Mac encodings that it takes for their relatives", () => {
  expect(strays(execFileSync('python3', ['-c', PYTHON]))).toEqual(
    ['japanese', 'korean', 'simp_chinese', 'trad_chinese'].map((name) => `x_mac_${name}`),
  )
})

test("Java's aliases resolve, but for those that had a meaning here already, and two that name no one encoding", () => {
  const folder = mkdtempSync(join(tmpdir(), 'fgetwln-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, 'Labels.java'), JAVA)
  const known = ['ISO-10646-UCS-2', 'UnicodeBig', 'big5-hkscs:unicode3.0', 'default']
  expect(strays(execFileSync('java', [join(folder, 'Labels.java')])).filter((alias) => !known.includes(alias))).toEqual(
    [],
  )
})
