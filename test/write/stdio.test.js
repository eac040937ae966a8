import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { fclose, fopen, fputws, fsetencoding } from '../../src/stdio/index.js'
import { useFolder } from '../support/files.js'

const { newPath } = useFolder()

function written(options, write) {
  const path = newPath()
  const fp = fopen(path, 'w', options)
  write(fp)
  fclose(fp)
  return readFileSync(path, 'hex')
}

test('fputws takes fit, also for a sequence that two calls share', () => {
  const write = (fp) => ['〜か', '\u3099'].map((text) => fputws(text, fp))
  expect(written({ encoding: 'sjis', fit: 'equivalent' }, write)).toBe('816082aa')
})

test('utf-8-sig writes a BOM', () => {
  expect(written({ encoding: 'utf-8-sig' }, (fp) => fputws('a', fp))).toBe('efbbbf61')
})

test('the label in force decides on WARN_BEYOND_LABEL', () => {
  const warnings = []
  written({ encoding: 'cp932', onWarning: (warning) => warnings.push(warning) }, (fp) => {
    fputws('①', fp)
    fsetencoding(fp, 'shift_jis')
    fputws('②', fp)
    fputws('③', fp)
  })
  expect(warnings).toMatchObject([{ code: 'WARN_BEYOND_LABEL', offset: 2 }])
})
