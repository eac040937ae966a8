import {
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** A folder that lasts for one test file. */
export function useFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'fgetwln-')))
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }))
  let count = 0
  const newPath = (name = `file-${count++}`) => join(folder, name)
  const newFile = (content, name) => {
    const path = newPath(name)
    writeFileSync(path, content)
    return path
  }
  return { folder, newPath, newFile }
}

/** Windows lets only some users make one, and Wine reports success and makes none. */
export const canMakeLinks = process.platform !== 'win32' || triesLink()

function triesLink() {
  const link = join(tmpdir(), `fgetwln-link-${process.pid}`)
  try {
    symlinkSync(process.execPath, link)
    return lstatSync(link).isSymbolicLink()
  } catch {
    return false
  } finally {
    rmSync(link, { force: true })
  }
}

export const canListDescriptors = process.platform === 'linux' && existsSync('/proc/self/fd')

/** How many descriptors this process holds on a path. */
export function descriptorsOn(path) {
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`)
    } catch {
      return undefined
    }
  }
  return readdirSync('/proc/self/fd').filter((fd) => targetOf(fd) === path).length
}
