// The independent programs that the encodings are compared with. Guard a test with `skipIf(!hasGlibc())`, and Vitest
// reports it as skipped where the program is missing. With CI set, a missing program fails instead.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'

const run = (command, args, input) => spawnSync(command, args, { input, maxBuffer: 2 ** 28 })

function isInstalled(title, command, pattern) {
  const found = pattern.test(run(command, ['--version']).stdout ?? '')
  if (!found && process.env.CI) throw new Error(`${title} is missing, and with CI set no comparison may be skipped`)
  return found
}

/** Whether `iconv` is glibc's. Those of macOS and musl have other tables. */
export const hasGlibc = () => isInstalled("glibc's iconv", 'iconv', /glibc|gnu libc/i)

export const hasPython = () => isInstalled('Python 3', 'python3', /^Python 3/)

function outputOf({ error, status, stdout, stderr }) {
  if (error) throw error
  if (status !== 0) throw new Error(String(stderr))
  return stdout
}

/** The text of some bytes, by glibc. Throws if it rejects them. */
export const glibcDecode = (label, bytes) => String(outputOf(run('iconv', ['-f', label, '-t', 'UTF-8'], bytes)))

/** The bytes of a text, by glibc. Throws if the encoding lacks a character. */
export const glibcEncode = (label, text) => outputOf(run('iconv', ['-f', 'UTF-8', '-t', label], text))

/** The text of some bytes, by glibc, which skips what it rejects. */
export const glibcDecodeSkipping = (label, bytes) =>
  String(run('iconv', ['-c', '-f', label, '-t', 'UTF-8'], bytes).stdout)

/** Every label that glibc has. */
export const glibcLabels = () =>
  String(outputOf(run('iconv', ['-l'])))
    .match(/\S+?(?=\/*\s)/g)
    .filter((label) => label[0] !== '/')

/** Each of glibc's loadable encodings that has aliases, as a list of its name and those. Only its configuration says. */
export function glibcAliases() {
  const roots = ['/usr/lib', '/usr/lib64', ...readdirSync('/usr/lib').map((name) => `/usr/lib/${name}`)]
  const names = ['gconv-modules', 'gconv-modules.d/gconv-modules-extra.conf']
  const files = roots.flatMap((root) => names.map((name) => `${root}/gconv/${name}`)).filter((file) => existsSync(file))
  const config = files.map((file) => readFileSync(file, 'latin1')).join('\n')
  const groups = new Map()
  for (const [, alias, name] of config.matchAll(/^alias\s+(\S+?)\/+\s+(\S+?)\/+\s*$/gm)) {
    groups.set(name, [...(groups.get(name) ?? [name]), alias])
  }
  return [...groups.values()]
}

let interpreter

/** Runs Python statements that write to `out`, with the input's bytes in `data`. */
function python(statements, input) {
  const program = `import sys\ndata, out = sys.stdin.buffer.read(), sys.stdout.buffer\n${statements}`
  // `python3` may be a version manager's script, which takes far longer to start than Python does.
  interpreter ??= String(outputOf(run('python3', ['-c', 'import sys; print(sys.executable)']))).trim()
  return outputOf(run(interpreter, ['-I', '-S', '-c', program], input))
}

/** The text of some bytes, by Python. Throws if it rejects them. */
export const pythonDecode = (label, bytes) => String(python(`out.write(data.decode('${label}').encode())`, bytes))

/** The bytes of a text, by Python. Throws if the encoding lacks a character. */
export const pythonEncode = (label, text) => python(`out.write(data.decode().encode('${label}'))`, text)

/** Gives each input to `convert`, a Python function from bytes to bytes or `None`. */
function convertEach(definition, inputs) {
  const statements = `${definition}
results = (convert(bytes.fromhex(line)) for line in data.decode().split('\\n'))
out.write(' '.join('-' if result is None else result.hex() for result in results).encode())`
  const output = python(statements, inputs.map((input) => Buffer.from(input).toString('hex')).join('\n'))
  return String(output)
    .split(' ')
    .map((digits) => (digits === '-' ? null : Buffer.from(digits, 'hex')))
}

const withPython = (from, to) => `
def convert(source):
    try: return source.decode('${from}').encode('${to}')
    except UnicodeError: return None`

/** The iconv program stops at the first input that it rejects, so Python calls the function behind it for each. */
const withGlibc = (from, to) => `
from ctypes import CDLL, addressof, byref, c_char_p, c_size_t, c_ssize_t, c_void_p, create_string_buffer
libc = CDLL('libc.so.6')
libc.iconv_open.restype, libc.iconv.restype = c_ssize_t, c_ssize_t
opened = libc.iconv_open(b'${to}', b'${from}')
if opened == -1: sys.exit('glibc cannot convert ${from} to ${to}')
converter, target = c_void_p(opened), create_string_buffer(4096)
def convert(source):
    libc.iconv(converter, None, None, None, None)
    end, room = c_void_p(addressof(target)), c_size_t(len(target))
    if libc.iconv(converter, byref(c_char_p(source)), byref(c_size_t(len(source))), byref(end), byref(room)) < 0:
        return None
    libc.iconv(converter, None, None, byref(end), byref(room))
    return target[:len(target) - room.value]`

const asTexts = (results) => results.map((result) => result && String(result))

// These take many short inputs, each by itself, and give `null` for one that is rejected. All need Python.
export const pythonDecodeEach = (label, inputs) => asTexts(convertEach(withPython(label, 'utf-8'), inputs))
export const pythonEncodeEach = (label, texts) => convertEach(withPython('utf-8', label), texts)
export const glibcDecodeEach = (label, inputs) => asTexts(convertEach(withGlibc(label, 'UTF-8'), inputs))
export const glibcEncodeEach = (label, texts) => convertEach(withGlibc('UTF-8', label), texts)

/** The characters that glibc writes in an encoding, up to the last ideograph. Needs Python. */
export function glibcWritable(label) {
  const statements = `${withGlibc('UTF-32LE', label)}
out.write(''.join(chr(code) for code in range(0x32400) if convert(code.to_bytes(4, 'little')) is not None).encode())`
  return [...String(python(statements, ''))]
}
