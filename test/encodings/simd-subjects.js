import iconv from 'iconv-lite'
import { getEncoding } from '../../encodings/registry.js'
import { setSimd } from '../../encodings/simd/switch.js'
import { singleByteCodec } from '../../encodings/single-byte/single-byte.js'
import { hex } from '../support/chunks.js'
import { BYTES } from './sequences.js'

/** Runs `action` with the fast paths forced on or off. */
export function withSimd(mode, action) {
  setSimd(mode)
  try {
    return action()
  } finally {
    setSimd(process.env.FGETWLN_SIMD ?? 'auto')
  }
}

/**
 * An encoding with a fast path. `common` has sequences that the kernel takes. `odd` has what may stop it: rare
 * characters, cut sequences and faults. Any number of common sequences, in any order, are a valid text.
 */
function subject(name, common, odd) {
  return {
    name,
    codec: getEncoding(name),
    common: Array.from(common, (char) => iconv.encode(char, name)),
    odd: odd.split(/\s+/).map(hex),
  }
}

const GB_ODD = '80 81 ff 817f 81ff 8130 813081 81308130 8431a439 8431a530 8130812f 8130ff30 90308130 e3329a36 81fe 8139'

/** As in EBCDIC, the low bytes are not ASCII. */
const backwards = BYTES.map((byte) => (byte === 0xff ? '\ufffd' : String.fromCharCode(0x140 - byte))).join('')

export const SUBJECTS = [
  subject(
    'UTF-8',
    'a\néяあ😀\x7f\x80\u07ff\u0800\ud7ff\ue000\uffff\u{10000}\u{10ffff}',
    `80 bf c080 c1bf c2 c2c2 d080bf e0 e09fbf e0a0 e381 e38182bf eda080 edbfbf efbfbd
    f0 f08fbfbf f09f f09f98 f09f988080 f4908080 f5808080 f8888080 ff`,
  ),
  subject('UTF-16LE', 'aÿĀあ😀\ud7ff\ue000\uffff', '00d8 ffdb 00dc ffdf 00d800d8 00dc00d8 d8 dc'),
  subject('UTF-16BE', 'aÿĀあ😀\ud7ff\ue000\uffff', 'd800 dbff dc00 dfff d800d800 dc00d800 d8 dc'),
  subject('US-ASCII', 'a\n\x7f\0', '80 ff'),
  subject('ISO-8859-1', 'a\x80éÿ', '00'),
  subject('windows-1252', 'aé\xa0ÿ€Ÿ', '81 9d'),
  subject('windows-1251', 'aАяёї№', '98'),
  subject('windows-1253', 'aΑώ€', 'aa d2 ff'),
  subject('KOI8-R', 'aюЪё', '80'),
  subject('VISCII', 'aẲỮ', '02'),
  {
    name: 'a table without ASCII',
    codec: singleByteCodec('', backwards),
    common: [[0], [0x41], [0xfe]],
    odd: [[0xff]],
  },
  subject('Shift_JIS', 'a\\あ表ソ亜｡ﾟ黑　', '80 a0 fd ff 81 817f 81ff 8540 85a1 f040 fcfc e0e0 dfe0'),
  subject('EUC-JP', 'aあ亜ｱ熙', '80 8e 8ee0 8f 8fa1 8fa1a1 8fb0a1 8fb041 a0 a4 a9a1 a441 fefe ff'),
  subject('GBK', 'a0中丂啊', GB_ODD),
  subject('GB18030', 'a0中丂€\x80\uffff한', GB_ODD),
  subject('Big5', 'a中功一', '80 81 8140 8862 8745 a47f a4ff fefe ff'),
  subject('EUC-KR', 'aA가똠갂', '80 81 8140 c741 c9a1 b0ff fefe ff'),
  {
    name: 'ISO-2022-JP',
    codec: getEncoding('ISO-2022-JP'),
    common: ['61', '1b2442 2422 1b2842', '0a', '1b2440 3021 7426 2121 1b2842', '1b2842', '00 1a 1c 7f 0d 10'].map(hex),
    odd: `1b2442 0e 0f 80 ff 1b 1b24 1b28 1b2441 1b2843 1b284a 1b284a5c7e 1b2849 1b284931 1b24421b2442 1b244224
      1b24422f21 1b2442a4a2 1b244224a2 1b24420e31 1b244224220a2424 1b2442202422 1b24427e7e`
      .split(/\s+/)
      .map(hex),
  },
]

/** Exactly `length` bytes: whole copies of `piece`, after as many of `padding` as it takes. */
export function fill(length, piece, padding) {
  const spare = length % piece.length
  return Buffer.concat([Buffer.alloc(spare, Buffer.from(padding)), Buffer.alloc(length - spare, Buffer.from(piece))])
}

/** The answers that a caller gets who skips each bad sequence. */
export function answers(codec, bytes, atEnd = true, state = 0) {
  const all = []
  for (let at = 0; ; ) {
    const result = codec.decode(bytes.subarray(at), state, atEnd)
    all.push(result)
    if (result.status !== 'illegal') return all
    at += result.read + result.length
    state = result.stateAfter ?? result.state
  }
}
