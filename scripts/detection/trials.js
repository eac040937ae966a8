// Labelled inputs for scoring detection. None of their text is in what it was trained on.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, parse } from 'node:path'
import { getEncoding } from '../../dist/index.mjs'

const LOCALES = '/usr/share/locale'

/** Languages by their names there, with the encodings that they are usually in, and after a bar the rare ones. */
const ENCODINGS = Object.entries({
  'ca da de es fi fr is it nb nl pt sv': 'windows-1252 | iso-8859-15 ibm850 macintosh',
  'de fr es': '| ibm437 ibm858 hp-roman8 ibm037 ibm500 ibm1047',
  nl: '| iso-8859-1 ibm1140 ibm1148 ibm285 ibm1146',
  'cs hr hu pl ro sk sl': 'windows-1250 iso-8859-2 | ibm852',
  'cs pl': '| x-mac-ce iso-8859-16 ibm870',
  'et lt lv': 'windows-1257 | iso-8859-13 iso-8859-4 ibm775',
  'bg ru sr uk be mk': 'windows-1251 | iso-8859-5 x-mac-cyrillic',
  ro: '| iso-8859-16',
  pt: '| ibm860',
  fr: '| ibm863 ibm297 ibm1147',
  de: '| ibm273 ibm1141',
  da: '| ibm865 ibm277 ibm1142',
  sv: '| ibm278 ibm1143',
  it: '| ibm280 ibm1144',
  es: '| ibm284 ibm1145',
  is: '| ibm861 x-mac-icelandic iso-8859-10 ibm871 ibm1149',
  'cy br ga': '| iso-8859-14',
  eo: '| iso-8859-3',
  lt: '| ibm1112',
  tr: 'windows-1254 | iso-8859-9 iso-8859-3 ibm857 x-mac-turkish ibm1026',
  vi: '| windows-1258 viscii',
  ru: 'koi8-r ibm866 | ibm855 ibm1025',
  uk: 'koi8-u | ibm1125',
  kk: '| kz-1048 ptcp154',
  tg: '| koi8-t',
  el: 'windows-1253 iso-8859-7 | ibm737 ibm869 x-mac-greek ibm875',
  he: 'windows-1255 | iso-8859-8 ibm862 ibm424',
  ar: 'windows-1256 | iso-8859-6 ibm720 ibm420',
  fa: '| windows-1256',
  th: 'windows-874 | ibm838',
  ja: 'shift_jis euc-jp | ibm939 ibm930',
  ko: 'euc-kr | johab ibm933',
  zh_CN: 'gb18030 | ibm935',
  zh_TW: 'big5 | euc-tw ibm937',
}).flatMap(([languages, labels]) =>
  labels
    .split('|')
    .flatMap((some, isRare) =>
      (some.match(/\S+/g) ?? []).flatMap((label) =>
        languages.split(' ').map((language) => ({ language, label, isRare })),
      ),
    ),
)

/** The translations in a language's gettext catalogues, without the placeholders of programs. */
function translations(language, isWanted) {
  const folder = join(LOCALES, language, 'LC_MESSAGES')
  const texts = new Set()
  for (const name of existsSync(folder) ? readdirSync(folder).filter(isWanted).sort() : []) {
    const bytes = readFileSync(join(folder, name))
    for (let index = 1; index < bytes.readUInt32LE(8); index++) {
      const [length, offset] = [0, 4].map((field) => bytes.readUInt32LE(bytes.readUInt32LE(16) + 8 * index + field))
      const [text] = bytes.toString('utf8', offset, offset + length).split('\0')
      if (!/[%<_\ufffd]|--/.test(text)) texts.add(text.replace(/\s+/g, ' ').trim().normalize('NFC'))
    }
  }
  return [...texts]
}

const cache = new Map()
const remembered = (key, make) => cache.get(key) ?? cache.set(key, make()).get(key)
const messages = (language) => remembered(language, () => translations(language, (name) => !name.startsWith('iso_')))
/** The names of provinces and currencies. Those of countries and languages are left out, as the training has them too. */
const names = (language) =>
  remembered(`${language} names`, () => translations(language, (name) => /^iso_(3166-2|4217)/.test(name)))

/** The bytes of a text, or `undefined` if the encoding lacks a character of it. */
function encode(text, label) {
  const spelt =
    label === 'iso-8859-16'
      ? text.replaceAll('ş', 'ș').replaceAll('ţ', 'ț')
      : text.replaceAll('ș', 'ş').replaceAll('ț', 'ţ')
  const tonesApart = (letter) =>
    letter.normalize('NFD').replace(/^(.)([̣]?)([̛̂̆])/, (_, base, dot, mark) => (base + mark).normalize('NFC') + dot)
  const fitted = label === 'windows-1258' ? spelt.replace(/[Ạ-ỹãõìòýĩũ]/gi, tonesApart) : spelt
  const { status, bytes } = getEncoding(label).encode(fitted.replaceAll('ی', 'ي'), 0, true)
  return status === 'done' ? Buffer.from(bytes) : undefined
}

/** Joins texts that the encoding can hold, until they have `size` bytes, and cuts them there. */
function compose(next, label, size) {
  let text = ''
  for (let tries = 0; tries < 200; tries++) {
    const more = text + next()
    const bytes = encode(more, label)
    if (bytes !== undefined) text = more
    if (bytes === undefined || bytes.length < size) continue
    while (encode(text, label).length >= size) text = text.slice(0, -1)
    return /\P{ASCII}/u.test(text) ? encode(`${text}\n`, label) : undefined
  }
  return undefined
}

/** Rows as exports have them, where N stands for a number and W for an English word. They are model-written. */
const SIGN_ROWS = Object.entries({
  'windows-1252': `W,£N.50|W;N €|W\t€N|W,¥N|W,N¢|N§W§W|N¬W¬W|W¦N¦W|N°N'N,N°N'W|W,N°C|W N m²|W,N µg|W,±N|N×N W|© N W|W® W|W™,N|W\u00a0W\u00a0W|N\u00a0N,W|“W”,N|W – W|• W W|W’s W|N½ W|§ N W|W…|«W»;N|W · W|N‰,W|W—W`,
  'iso-8859-15': 'W;N €|W,€N',
  macintosh: '“W”,N|W’s W|W,N°C|• W W',
  ibm437:
    '┌────┬────┐\n│ W │ N │\n└────┴────┘|╔═══╗\n║ W N ║\n╚═══╝|├── W\n│   └── W|W ████░░░░ N|│W│N│|W,N°C|W,£N.50|──────── W',
  ibm850: '+ W │ N │ W|W,£N',
}).flatMap(([label, rows]) => rows.split('|').map((row) => ({ label, row })))
const WORDS =
  `Item total Smith London delivery gum price Widget order north Account paid Jones Leeds ok id status Invoice pump valve
  ACME QTY the net stock Blue server Report`.split(/\s+/)

/** The sets of inputs by name. Each input is `{ language, label, bytes }`. */
export function makeTrials(seed, count) {
  let state = seed
  const below = (limit) => {
    state = (state * 48271) % 0x7fffffff
    return state % limit
  }
  const pick = (list) => list[below(list.length)]
  const each = (isWanted, size, next) =>
    ENCODINGS.filter(isWanted).flatMap(({ language, label }) => {
      const inputs = []
      for (let tries = 0; inputs.length < count && tries < 10 * count && messages(language).length > 0; tries++) {
        const bytes = compose(() => next(language), label, size)
        if (bytes !== undefined) inputs.push({ language, label, bytes })
      }
      return inputs
    })
  const isUsual = ({ isRare }) => !isRare
  const hasCapitals = ({ language, isRare }) => !isRare && !/^(he|ar|th|ja|ko|zh)/.test(language)
  const sentence = (language) => `${pick(messages(language))} `
  const field = (language) => `${below(3) ? '' : `${below(1000)};`}${pick(names(language)) ?? sentence(language)};`
  const table = ({ label, row }) => {
    const fill = () =>
      row.replace(/(?<!')[NW]/g, (letter) => (letter === 'N' ? below(10 ** (1 + below(3))) : pick(WORDS)))
    return {
      language: 'en',
      label,
      bytes: encode(`${Array.from({ length: pick([1, 2, 5, 20, 200]) }, fill).join('\n')}\n`, label),
    }
  }
  return {
    'Prose of 200 bytes, in every code page': () => each(() => true, 200, sentence),
    'Rows of 20 bytes, in the usual encodings': () =>
      each(isUsual, 20, (language) => pick([field, sentence])(language)),
    '60 bytes in capitals': () =>
      each(hasCapitals, 60, (language) => pick([field, sentence])(language).toLocaleUpperCase(language.slice(0, 2))),
    'Tables with only signs': () => SIGN_ROWS.flatMap((row) => Array.from({ length: count }, () => table(row))),
  }
}

/** The files of a folder that is laid out as LANGUAGE/ENCODING.ext. The extensions .le and .be give a byte order. */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((path) => ({ path, ...parse(path) }))
    .filter(({ dir }) => dir !== '')
    .map(({ path, dir, name, ext }) => ({
      language: dir,
      label: ext === '.le' || ext === '.be' ? name + ext : name,
      bytes: readFileSync(join(folder, path)),
    }))
}
