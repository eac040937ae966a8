// What a user does first with the installed package. It runs under any runtime, given the modules by `import` or `require`.
const assert = process.getBuiltinModule('node:assert/strict')
const { pathToFileURL } = process.getBuiltinModule('node:url')

async function collect(lines) {
  const all = []
  for await (const line of lines) all.push(line)
  return all
}

module.exports = async function smoke(main, stdio, { createReadStream, readFileSync, writeFileSync }) {
  const { readLines, readLinesSync } = main
  const bytes = (hex) => Buffer.from(hex, 'hex')
  const options = { encoding: 'shift_jis' }
  // Long enough for the WebAssembly path.
  const lines = Array(30_000).fill('表ソ abc')
  writeFileSync('sjis.txt', bytes('955c835c206162630d0a'.repeat(lines.length)))

  assert.deepEqual([...readLinesSync('sjis.txt', options)], lines)
  assert.deepEqual(await collect(readLines('sjis.txt', options)), lines)
  // Under Jest, what Node makes belongs to another realm.
  assert.deepEqual(await collect(readLines(pathToFileURL('sjis.txt'), options)), lines)
  assert.deepEqual([...readLinesSync(await new Blob([readFileSync('sjis.txt')]).arrayBuffer(), options)], lines)
  assert.throws(() => [...readLinesSync('missing.txt')], { code: 'ENOENT' })
  assert.deepEqual(await collect(createReadStream('sjis.txt').pipe(main.createLineStream(options))), lines)
  const { body } = new Response(readFileSync('sjis.txt'))
  assert.deepEqual(await collect(body.pipeThrough(new main.LineDecoderStream(options))), lines)
  const parts = await main.splitFile('sjis.txt', { ...options, parts: 3 })
  assert.deepEqual(
    parts.flatMap((part) => [...readLinesSync('sjis.txt', part)]),
    lines,
  )

  // One of the package's own tables, and detection: both are loaded on first use.
  assert.deepEqual([...readLinesSync(bytes('c10e45410f25'), { encoding: 'ibm939' })], ['A一'])
  assert.equal(main.detectEncoding(bytes('967b93fa82cd90b0935682c882e88142'.repeat(4))).encoding, 'Shift_JIS')
  // And so are the writer and any-ascii.
  await main.writeLines('ascii.txt', ['Ж €'], { encoding: 'ascii', fit: 'transliterate' })
  assert.equal(readFileSync('ascii.txt', 'latin1'), 'Zh EUR\n')
  // A warning with no handler changes nothing.
  assert.equal(main.decode(bytes('5a6fc3ab'), 'latin1'), 'ZoÃ«')

  const fp = stdio.fopen('out.txt', 'w+')
  stdio.fputws('ok\n', fp)
  stdio.fputc(0xff, fp)
  stdio.rewind(fp)
  assert.deepEqual([stdio.fgetwln(fp), stdio.fgetwln(fp), fp.errno], ['ok\n', null, 'EILSEQ'])
  assert.ok(fp.error instanceof main.IllegalSequenceError)
  assert.equal(stdio.fclose(fp), 0)
}
