// A line's own bytes beside the plain read, and edits beside the plain read and write, in groups that options.js measures.
import { once } from './sides.js'
import { unitOf, workloadNamed } from './workloads.js'

function groupsOf(name, texts) {
  const workload = workloadNamed(name)
  const file = { encoding: workload.encoding, input: once(() => unitOf(workload, texts).bytes) }
  const edit = (every) => ({ contender: 'editLines', every })
  return [
    {
      title: `read ${name}`,
      plain: { ...file, contender: 'read' },
      rows: {
        'raw() of one line in 100': { contender: 'raw', every: 100 },
        'raw() of each line': { contender: 'raw', every: 1 },
        'editLines with no change': edit(0),
      },
    },
    {
      title: `read and write ${name}`,
      plain: { ...file, contender: 'rewrite' },
      rows: {
        'editLines of one line in 100': edit(100),
        'editLines of every other line': edit(2),
        'editLines of each line': edit(1),
      },
    },
  ]
}

export function editingOptions({ texts }) {
  return ['ASCII', 'UTF-8 Russian', 'UTF-16LE', 'Shift_JIS', 'ISO-2022-JP'].flatMap((name) => groupsOf(name, texts))
}
