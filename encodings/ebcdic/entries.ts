import { loadEbcdic, loadIbm930, loadIbm933, loadIbm935, loadIbm937, loadIbm939, type ShiftingPage } from '#tables'
import { type EncodingEntry, entry } from '../shared/entry.js'
import { singleByteCodec } from '../single-byte/single-byte.js'
import { shiftingEbcdicCodec } from './ebcdic-shifting.js'

export function ebcdicEntries(): EncodingEntry[] {
  return [
    page('037', 'ibm37 cp37 ebcdic-cp-us ebcdic-cp-ca ebcdic-cp-wt ebcdic-cp-nl cp282 cp1070 osf10020025'),
    page('273', 'osf10020111'),
    page('277', 'ebcdic-cp-dk ebcdic-cp-no osf10020115'),
    page('278', 'ebcdic-cp-fi ebcdic-cp-se osf10020116'),
    page('280', 'ebcdic-cp-it osf10020118'),
    page('284', 'ebcdic-cp-es cp1079 osf1002011c'),
    page('285', 'ebcdic-cp-gb osf1002011d'),
    page('297', 'ebcdic-cp-fr cp1081 osf10020129'),
    page('500', '500v1 ebcdic-cp-be ebcdic-cp-ch cp1084 osf100201f4'),
    page('871', 'ebcdic-cp-is osf10020367'),
    page('875', 'ebcdic-greek osf1002036b'),
    page('1026', 'osf10020402'),
    page('1047', 'osf10020417'),
    // The pages with the euro, which IANA registered with five digits.
    ...Array.from({ length: 10 }, (_, i) => page(`114${i}`, `ibm0114${i} cp0114${i} ccsid0114${i}`)),
    shiftingPage('930', loadIbm930),
    shiftingPage('933', loadIbm933),
    shiftingPage('935', loadIbm935),
    shiftingPage('937', loadIbm937),
    shiftingPage('939', loadIbm939),
  ]
}

function page(number: string, labels: string): EncodingEntry {
  const name = `IBM${number}`
  return entry(name, `${labelsOf(number)} ${labels}`, () =>
    singleByteCodec(name, loadEbcdic()[name], { nelEndsLine: true }),
  )
}

function shiftingPage(number: string, load: () => ShiftingPage): EncodingEntry {
  const name = `IBM${number}`
  return entry(name, labelsOf(number), () => shiftingEbcdicCodec(name, load()))
}

function labelsOf(number: string): string {
  return `cp${number} csibm${number} ${number}`
}
