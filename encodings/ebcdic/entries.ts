import { type Layers, readPage, readTable } from '../shared/code-table.js'
import type { EncodingEntry } from '../shared/entry.js'
import { pageCodec } from '../single-byte/single-byte.js'
import { shiftingEbcdicCodec } from './ebcdic-shifting.js'

const PAGES = 'ebcdic'

export const ebcdicEntries: readonly EncodingEntry[] = [
  page(
    '037',
    `ebcdic-cp-us ebcdic-cp-ca ebcdic-cp-wt ebcdic-cp-nl cs-ebcdic-cp-us cs-ebcdic-cp-ca cs-ebcdic-cp-wt cs-ebcdic-cp-nl
    ibm37 cp37 ibm39 cp282 cp1070 osf10020025 we8ebcdic37`,
  ),
  page('273', 'ebcdic-de osf10020111 cp20273 d8ebcdic273'),
  page('277', 'ebcdic-cp-dk ebcdic-cp-no ebcdic-dk osf10020115 cp20277 dk8ebcdic277'),
  page('278', 'ebcdic-cp-fi ebcdic-cp-se ebcdic-sv osf10020116 cp20278 s8ebcdic278'),
  page('280', 'ebcdic-cp-it osf10020118 cp20280 i8ebcdic280'),
  page('284', 'ebcdic-cp-es cp1079 osf1002011c cp20284 we8ebcdic284'),
  page('285', 'ebcdic-cp-gb ebcdic-gb osf1002011d cp20285 we8ebcdic285'),
  page('290', 'ebcdic-jp-kana osf10020122 cp20290'),
  page('297', 'ebcdic-cp-fr cp1081 osf10020129 cp20297 f8ebcdic297'),
  page('420', 'ebcdic-cp-ar1 osf100201a4 cp20420 ar8ebcdic420s'),
  page('424', 'ebcdic-cp-he osf100201a8 cp20424 iw8ebcdic424'),
  page('500', '500v1 ebcdic-cp-be ebcdic-cp-bh ebcdic-cp-ch cp1084 osf100201f4 we8ebcdic500'),
  page('838', 'ibm-thai csibmthai ibm9030 cp9030 cp20838 th8tisebcdic'),
  page('870', 'ebcdic-cp-roece ebcdic-cp-yu osf10020366 ee8ebcdic870'),
  page('871', 'ebcdic-cp-is ebcdic-is osf10020367 cp20871 we8ebcdic871'),
  page('875', 'ebcdic-greek osf1002036b el8ebcdic875'),
  page('1025', 'cp21025 cl8ebcdic1025'),
  page('1026', 'osf10020402 tr8ebcdic1026'),
  page('1047', 'osf10020417 we8ebcdic1047'),
  page('1112', 'blt8ebcdic1112'),
  page('1122'),
  page('1123'),
  page('1140', 'ebcdic-us-37+euro ebcdic-us-037+euro we8ebcdic1140'),
  page('1141', 'ebcdic-de-273+euro d8ebcdic1141'),
  page('1142', 'ebcdic-dk-277+euro ebcdic-no-277+euro dk8ebcdic1142'),
  page('1143', 'ebcdic-fi-278+euro ebcdic-se-278+euro s8ebcdic1143'),
  page('1144', 'ebcdic-it-280+euro i8ebcdic1144'),
  page('1145', 'ebcdic-es-284+euro we8ebcdic1145'),
  page('1146', 'ebcdic-gb-285+euro we8ebcdic1146'),
  page('1147', 'ebcdic-fr-297+euro ebcdic-fr-277+euro f8ebcdic1147'),
  page('1148', 'ebcdic-international-500+euro we8ebcdic1148'),
  page('1149', 'ebcdic-is-871+euro ebcdic-s-871+euro'),
  page('1153'),
  page('1154'),
  page('1155'),
  page('1156'),
  page('1157'),
  page('1158', 'cl8ebcdic1158'),
  page('1160'),
  shiftingPage('930', ['ibm930'], 'ibm5026 cp50930 ja16ebcdic930'),
  shiftingPage('933', ['ibm933'], 'cp50933 ko16dbcs'),
  shiftingPage('935', ['ibm935'], 'cp50935 zhs16dbcs'),
  shiftingPage('937', ['ibm937'], 'cp50937 zht16dbcs'),
  shiftingPage('939', ['ibm930', 'ibm939'], 'ibm5035 cp50939 ja16dbcs'),
  shiftingPage('1364', ['ibm933', 'ibm1364']),
  shiftingPage('1388', ['ibm935', 'ibm1388']),
  shiftingPage('1390', ['ibm930', 'ibm1390']),
  shiftingPage('1399', ['ibm930', 'ibm1390', 'ibm1399']),
]

function page(number: string, labels = ''): EncodingEntry {
  const name = `IBM${number}`
  const load = () => pageCodec(name, readPage(PAGES, name), { nelEndsLine: true })
  return { name, labels: `cp${number} ${labels}`, tables: [PAGES], load }
}

function shiftingPage(number: string, tables: Layers, labels = ''): EncodingEntry {
  const name = `IBM${number}`
  return { name, labels: `cp${number} ${labels}`, tables, load: () => shiftingEbcdicCodec(name, readTable(tables)) }
}
