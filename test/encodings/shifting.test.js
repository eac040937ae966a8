import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { ALL, ISO_2022, raw, SHIFTING_EBCDIC } from './repertoires.js'
import { withSimd } from './simd-subjects.js'

/** The text, with each bad sequence in hex between `<` and `>`. One that the input's end cuts has `…` too. */
function annotated(name, source, chunkSize) {
  const codec = getEncoding(name)
  const bytes = raw(source)
  let text = ''
  for (let at = 0, state = 0, end = 0; at < bytes.length; ) {
    const result = codec.decode(bytes.subarray(at, end), state, end >= bytes.length)
    text += result.text
    at += result.read
    state = result.stateAfter ?? result.state
    if (result.status === 'illegal') {
      text += `<${bytes.toString('hex', at, at + result.length)}>`
      at += result.length
    } else if (end < bytes.length) end += chunkSize
    else if (result.status === 'incomplete') return `${text}<${bytes.toString('hex', at)}…>`
  }
  return text
}

/** Keeps the controls from U+0080 up, which a terminal would act on, out of a title. */
const shown = (text) => JSON.stringify(text).replace(/[\x7f-\xff]/g, (char) => `\\x${char.charCodeAt(0).toString(16)}`)

/** Each row has an encoding, its bytes, and their annotated text, which no chunking changes. */
function testDecoding(rows) {
  for (const [name, source, expected] of rows) {
    test(`${name} ${shown(source)} is ${shown(expected)}`, () => {
      for (const chunkSize of [1, 2, 3, source.length]) expect(annotated(name, source, chunkSize)).toBe(expected)
    })
  }
}

const written = (name, text) => Buffer.from(getEncoding(name).encode(text, 0, true).bytes).toString('latin1')

describe('the examples of the RFCs', () => {
  testDecoding([
    ['UTF-7', 'A+ImIDkQ.', 'A≢Α.'],
    ['UTF-7', 'Hi Mom -+Jjo--!', 'Hi Mom -☺-!'],
    ['UTF-7', '+ZeVnLIqe-', '日本語'],
    ['UTF-7', 'Item 3 is +AKM-1.', 'Item 3 is £1.'],
    ['UTF-7-IMAP', '~peter/mail/&U,BTFw-/&ZeVnLIqe-', '~peter/mail/台北/日本語'],
    ['HZ', 'in GB.~{<:Ky2;S{#,~}~\n~{NpJ)l6HK!#~}Bye.', 'in GB.己所不欲，勿施於人。Bye.'],
    ['ISO-2022-CN', '\x1b$)A\x0e=;;;\x1b$)GG(_P\x0f', '交换交換'],
  ])
})

describe('valid, though no encoder here writes it', () => {
  testDecoding([
    ['ISO-2022-JP', '\x1b$B\x1b(J\x1b(B\x1b(Ba', 'a'],
    ['ISO-2022-JP', '\x1b$B$" \t\0\x7f\r\n$$', 'あ \t\0\x7f\r\nい'],
    ['ISO-2022-JP-2', '\x1b$(AVP', '中'],
    ['ISO-2022-JP-2', '\x1b.A\x1b$B$"\x1bN \x1bN\x7f$$', 'あ\xa0ÿい'],
    ['ISO-2022-KR', '\x0e\x0e0! 0"\x0f\x0fa\x1b$)Cb', '가 각ab'],
    ['HZ', '~{~}~{VP', '中'],
    ['UTF-7', '+AGE-+AGI', 'ab'],
    ['UTF-7-IMAP', '&U,BTFw-&ZeVnLIqe-\r\n&AOk\n&AOk', '台北日本語\r\né\né'],
    ['IBM939', '\x0f\x0e\x0e\x45\x41\x0f\x0e\x45\x41', '一一'],
  ])
})

describe('a bad sequence covers no line end and no ASCII that could stand by itself', () => {
  testDecoding([
    ['ISO-2022-JP', 'a\x1b[0mb', 'a<1b>[0mb'],
    ['ISO-2022-JP', '\x1b$\n\x1b(\x1b$B$"', '<1b>$\n<1b>(あ'],
    ['ISO-2022-JP', '\x1b$A\x1bNa', '<1b>$A<1b>Na'],
    ['ISO-2022-JP', 'a\x0eb\x0f\x80', 'a<0e>b<0f><80>'],
    ['ISO-2022-JP', '\x1b$B$\n$"$\x1b(Ba', '<24>\nあ<24>a'],
    ['ISO-2022-JP', '\x1b$B)!$\xff\xa4$"', '<2921><24ff><a4>あ'],
    ['ISO-2022-JP', '\x1b(I1`1', 'ｱ<60>ｱ'],
    ['ISO-2022-JP-2', '\x1b.A\x1bN\n\x1bNab', '<1b4e>\n<1b4e61>b'],
    ['ISO-2022-JP-2', '\x1b.F\x1bN.\x1bN\xe1', '<1b4e2e><1b4e><e1>'],
    ['ISO-2022-KR', '\x1b(B\x0e0\x0fa', '<1b>(B<30>a'],
    ['ISO-2022-KR', '\x0e0\nab', '<30>\nab'],
    ['ISO-2022-CN', '\x1b$)A\x0eVP\x0f\n\x0eVP\x0fa', '中\n<5650>a'],
    ['ISO-2022-CN', '\x1bN!!\x1b$*H\x1bN!\n\x1b$+I', '<1b4e2121><1b4e21>\n<1b>$+I'],
    ['HZ', '~a~}~\r\n\xd6', '<7e>a<7e>}<7e>\r\n<d6>'],
    ['HZ', '~{VP ~{*!VP~}', '中<20><7e7b><2a21>中'],
    ['HZ', '~{V\nab~{VP~\nab', '<56>\nab中<7e>\nab'],
    ['HZ', '~{*~}ab~{~~}ab', '<2a>ab<7e>ab'],
    ['UTF-7', 'a~\\\0\xe9', 'a<7e><5c><00><e9>'],
    ['UTF-7', '+\n+ ', '<2b>\n<2b> '],
    ['UTF-7', '+AO-a+AO\n', '<2b414f>a<2b414f>\n'],
    ['UTF-7', '+AGF-a+AGEA.', 'a<46>aa<41>.'],
    ['UTF-7', '+AGE\xffAGE', 'a<ff>AGE'],
    ['UTF-7', '+2D0-a+3gA-a', '<2b324430>a<2b336741>a'],
    ['UTF-7', '+2D0ACg-', '<2b324430>\n'],
    ['UTF-7', '+2D3YPd4A-', '<2b3244>😀'],
    ['UTF-7', '+2D0-+3gA-', '<2b324430><2b336741>'],
    ['UTF-7-IMAP', '&Jjo!a', '☺<21>a'],
    ['UTF-7-IMAP', '&AGEA6Q-\t', '<26414745>é<09>'],
    ['UTF-7-IMAP', '&U/a&\n', '<2655>/a<26>\n'],
    ['IBM939', '\xca\x0e\xfe\xfe\x05\x45\x41\x45\x0f\xc1', '<ca><fefe><05>一<45>A'],
    ['IBM939', '\x0e\x45\x25\xc1\x0e\x45\x15\xc1', '<45>\nA<45>\x85A'],
    ['IBM875', '\xc1\xdc\x25', 'A<dc>\n'],
    ['IBM1390', '\x0e\xec\xb5\xec\x25\xc1', 'か\u309a<ec>\nA'],
    ['IBM939', '\x0e\0\xc1\x0f', '<00><c1>'],
    ['ISO-2022-JP-2004', '\x1b$(P!!"!!\n\x1b$B-!', '\u{20089}<2221><21>\n<2d21>'],
    ['Shift_JIS-2004', '\x82\n\x80\xa0\x82\xf5\\~', '<82>\n<80><a0>か\u309a¥‾'],
    ['EUC-JIS-2004', '\x8f\xa1\n\x8f\xa2\xaf\x8f\xa1\xa1', '<8fa1>\n<8fa2af>\u{20089}'],
    ['IBM943', '\x81\n\x81\x60\x1a\x1c\x7f', '<81>\n〜\x1c\x7f\x1a'],
    ['Johab', '\x88\n\x84A\x88\xff\x80\xdf\x88a\\', '<88>\n<84>A<88ff><80><df>가₩'],
    ['EUC-TW', '\xc4\n\x8e\n\x8e\xa2\n\x8e\xa2\xa1\n', '<c4>\n<8e>\n<8ea2>\n<8ea2a1>\n'],
    ['EUC-TW', '\x8e\xa8\xa1\xa1\x8e\xb1\x8e\xa2\x80\x8f\xc4\xa1', '<8ea8a1a1><8eb1><8ea280><8f>一'],
  ])
})

describe('after a line that does not shift back, a character needs a shift before it', () => {
  testDecoding([
    ['ISO-2022-KR', '\x0e0!\r\n\n \x0e0"\n\x0fab\x0e0!\n', '가\r\n\n 각\nab가\n'],
    ['ISO-2022-KR', '\x0e0!\n0"\n0"', '가\n<30>"\n0"'],
    ['ISO-2022-CN', '\x1b$)A\x0eVP\n\x1b$)A\x0eVP\nVP', '中\n中\n<56>P'],
    ['HZ', '~{VP\r\n~{VP\n~}ab~{VP\nVP', '中\r\n中\nab中\n<56>P'],
    ['IBM939', '\x0e\x45\x41\x0d\x25\x0e\x45\x41\x15\xc1\xc2', '一\r\n一\x85<c1>B'],
  ])
})

describe('an input that ends inside a character or an escape is reported', () => {
  testDecoding([
    ['ISO-2022-JP', 'a\x1b', 'a<1b…>'],
    ['ISO-2022-JP', '\x1b$B$"$', 'あ<24…>'],
    ['ISO-2022-JP-2', '\x1b$(', '<1b2428…>'],
    ['ISO-2022-JP-2', '\x1b.A\x1bN', '<1b4e…>'],
    ['ISO-2022-CN', '\x1b$*H\x1bN!', '<1b4e21…>'],
    ['HZ', 'a~', 'a<7e…>'],
    ['HZ', '~{V', '<56…>'],
    ['UTF-7', 'a+', 'a<2b…>'],
    ['UTF-7', '+ZeV', '日<56…>'],
    ['UTF-7', '+AGEA', 'a<41…>'],
    ['UTF-7', '+2D3e', '<2b32443365…>'],
    ['IBM939', '\x0e\x45', '<45…>'],
    ['Johab', '\x88', '<88…>'],
    ['EUC-TW', '\x8e\xa2\xa1', '<8ea2a1…>'],
  ])
})

test.each([
  ['ISO-2022-JP', '\x1b[', 1],
  ['ISO-2022-JP', '\x1b$(', 1],
  ['ISO-2022-KR', '\x1b$)A', 1],
  ['UTF-7', '+2D0', 4],
  ['UTF-7', '+2D3Y', 3],
  ['UTF-7', '+3gA', 4],
])('%s %j is illegal without a wait for more', (name, source, length) => {
  expect(getEncoding(name).decode(raw(source), 0, false)).toMatchObject({ status: 'illegal', read: 0, length })
})

describe('the encoder', () => {
  test.each([
    ['ISO-2022-JP', 'あ あ\n¥a\\¥\n', '\x1b$B$"\x1b(B \x1b$B$"\x1b(B\n\x1b(J\\a\x1b(B\\\x1b(J\\\x1b(B\n'],
    ['ISO-2022-JP', '①', '\x1b$B-!\x1b(B'],
    ['ISO-2022-JP-2', '①～', '\x1b$A"Y!+\x1b(B'],
    ['ISO-2022-JP-2', '\xa0é\n\xa0', '\x1b.A\x1bN \x1bNi\n\x1b.A\x1bN '],
    ['ISO-2022-KR', '', ''],
    ['ISO-2022-KR', 'a가 가\n가', '\x1b$)Ca\x0e0!\x0f \x0e0!\x0f\n\x0e0!\x0f'],
    ['ISO-2022-CN', '中\n中', '\x1b$)A\x0eVP\x0f\n\x1b$)A\x0eVP\x0f'],
    ['ISO-2022-CN', '中們', '\x1b$)A\x0eVP\x0f\x1b$)G\x0eT/\x0f'],
    ['HZ', '中~\n', '~{VP~}~~\n'],
    ['IBM939', 'A一\n一', '\xc1\x0e\x45\x41\x0f\x25\x0e\x45\x41\x0f'],
  ])('of %s writes %j as %j', (name, text, bytes) => {
    expect(written(name, text)).toBe(bytes)
  })

  test.each([
    ...ISO_2022.flatMap((name) => ['\x1b', '\x0e', '\x0f'].map((char) => [name, char])),
    ...SHIFTING_EBCDIC.flatMap((name) => ['\x0e', '\x0f'].map((char) => [name, char])),
    ['ISO-2022-JP', 'ｱ'],
    ['ISO-2022-JP', '〜'],
    ['Johab', '\\'],
    ['UTF-7', '\ud83d'],
    ['UTF-7-IMAP', '\ude00'],
  ])('of %s stops at %j, in a state from which it can go on', (name, char) => {
    const codec = getEncoding(name)
    const stop = codec.encode(`\u3000${char}a`, 0, true)
    expect([stop.status, stop.read]).toEqual(['illegal', 1])
    const bytes = Buffer.concat([stop.bytes, codec.encode('\u3000a', stop.state, true).bytes])
    expect(bytes.toString('latin1')).toBe(written(name, '\u3000\u3000a'))
  })

  test('of UTF-7 reports states from which the decoder can read on', () => {
    const codec = getEncoding('UTF-7')
    const text = '日本語é.é-\u0100😀é'
    const whole = codec.encode(text, 0, true).bytes
    for (let before = '', rest = [...text]; rest.length > 0; ) {
      before += rest.shift()
      const { bytes, state } = codec.encode(before, 0, false)
      expect(codec.decode(whole.subarray(bytes.length), state, true)).toMatchObject({
        status: 'done',
        text: rest.join(''),
      })
    }
  })
})

test.each(ALL.filter((name) => !getEncoding(name).singleByte))('%s reads no further than its first error', (name) => {
  const codec = getEncoding(name)
  const bad = raw(SHIFTING_EBCDIC.includes(name) ? '\x0e\xff\xff' : '\xff')
  let furthest = 0
  const watched = new Proxy(Buffer.alloc(4096, bad), {
    get(bytes, key) {
      if (/^\d+$/.test(key)) furthest = Math.max(furthest, Number(key))
      return bytes[key]
    },
  })
  const { status, read, length } = withSimd('never', () => codec.decode(watched, 0, true))
  expect([status, read + length]).toEqual(['illegal', bad.length])
  expect(furthest).toBeLessThan(4)
})
