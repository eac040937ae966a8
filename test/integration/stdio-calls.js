// The twin of stdio-calls.c.
import { appendFileSync, openSync, writeSync } from 'node:fs'
import { constants } from 'node:os'
import * as io from 'fgetwln/stdio'

let path
let fp

function opening(open) {
  try {
    fp = open()
    return 0
  } catch (error) {
    return -constants.errno[error.code]
  }
}

const CALLS = {
  path(name) {
    path = name
  },
  device: (name) => CALLS.path(name),
  fopen: (mode) => opening(() => io.fopen(path, mode)),
  fdopen: (mode, flags) => opening(() => io.fdopen(flags ? openSync(path, flags) : 1, mode)),
  stdout: () => opening(() => io.stdout),
  append: (text) => appendFileSync(path, text) ?? text.length,
  log: (text) => console.log(text),
  ask: () => io.fgetwln(io.stdin)?.length ?? -1,
  fwrite: (text) => io.fwrite(Buffer.from(text), fp),
  fgetc: () => io.fgetc(fp) ?? -1,
  getdelim: (char) => io.getdelim(char.charCodeAt(0), fp)?.length ?? -1,
  fflush: () => io.fflush(fp),
  ftell: () => io.ftell(fp),
  fseek: (offset, whence) => io.fseek(fp, Number(offset), Number(whence)),
  fclose: () => io.fclose(fp),
}

const words = process.argv.slice(2)
for (let i = 0; i < words.length; i += 3) {
  writeSync(2, `${words[i]}=${CALLS[words[i]](words[i + 1], words[i + 2]) ?? 0}\n`)
}
