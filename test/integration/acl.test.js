import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { useFolder } from '../support/files.js'
import { hasPython } from '../support/oracles.js'
import { pathWriters, preloading } from '../support/path-writers.js'
import { fgetwln } from '../support/processes.js'

const { newFile, newPath } = useFolder()
const lacksAcl = process.platform !== 'linux' || !hasPython()
const python = (program, ...args) =>
  String(execFileSync('python3', ['-c', `import os, struct, sys\n${program}`, ...args]))

/** Takes entries as `setfacl` does, and stores them as Linux's posix_acl_xattr.h lays them out. */
const SET_ACL = `
path, kind, acl = sys.argv[1:]
value = struct.pack('<I', 2)
for tag, id, rights in (entry.split(':') for entry in acl.split(',')):
    code = {'u': 1, 'g': 4, 'm': 16, 'o': 32}[tag] * (2 if id else 1)
    value += struct.pack('<HHi', code, 4 * ('r' in rights) + 2 * ('w' in rights), int(id or -1))
os.setxattr(path, 'system.posix_acl_' + kind, value)`
const GET_ACL = `
path = sys.argv[1]
print(os.stat(path).st_mode, [os.getxattr(path, name) for name in os.listxattr(path) if 'acl' in name])`
const aclOf = (path) => python(GET_ACL, path)

function fileWith(acl, content = '') {
  const path = newFile(content)
  python(SET_ACL, path, 'access', acl)
  return path
}

const SHARED = 'u::rw,u:12345:rw,g::-,m::rw,o::-'
const withoutCp = () =>
  preloading(
    newFile(`
      const processes = require('node:child_process')
      const { spawnSync } = processes
      processes.spawnSync = (program, ...rest) => spawnSync(program === '/bin/cp' ? '/bin/false' : program, ...rest)`),
  )

describe.skipIf(lacksAcl).each(pathWriters(newFile))('%s', (_, write, written) => {
  test.each([SHARED, 'u::rw,u:12345:-,g::r,m::r,o::r', 'u::rw,g::r,g:12345:rw,m::-,o::-'])(
    'keeps the ACL %s',
    (acl) => {
      const path = fileWith(acl)
      const before = aclOf(path)
      expect(write(path)).toMatchObject({ status: 0, err: '' })
      expect([aclOf(path), readFileSync(path, 'utf8')]).toEqual([before, expect.stringMatching(written)])
    },
  )

  test("does not add the folder's default ACL", () => {
    const folder = newPath()
    mkdirSync(folder)
    writeFileSync(`${folder}/f`, '', { mode: 0o640 })
    python(SET_ACL, folder, 'default', SHARED)
    const before = aclOf(`${folder}/f`)
    expect(write(`${folder}/f`)).toMatchObject({ status: 0, err: '' })
    expect(aclOf(`${folder}/f`)).toBe(before)
  })

  test('leaves the file to its owner if the ACL cannot be copied, and says so', () => {
    const path = fileWith(SHARED)
    expect(write(path, withoutCp())).toMatchObject({ status: 0, err: expect.stringContaining('access control list') })
    expect(statSync(path).mode & 0o777).toBe(0o600)
  })
})

test.skipIf(lacksAcl)('under --strict the old file then stays', () => {
  const path = fileWith(SHARED, 'old')
  expect(fgetwln(['convert', '--strict', '-o', path], 'new', withoutCp()).status).toBe(1)
  expect(readFileSync(path, 'utf8')).toBe('old')
})
