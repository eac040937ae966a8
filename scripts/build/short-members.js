// A minifier leaves the names of members alone, and those inside the core are a twentieth of the web's first load.
import { transformSync } from 'esbuild'

/** No name here may be one that a user, the platform, a table or the kernel knows, or that a deferred module exports. */
const INTERNAL = `settings window cursor reader engine choice warnings recovery decoder damage litter watch filler guard
  limit bounds stage armed opened stopped wanted failure pieces recent earlier fields filled records
  terminator terminators undecided unconfirmed overruled forecast locate describe report reserve restart reconsider
  lineCount lastCount linesBefore invalidBefore addInvalid countBefore columnsTaken hasLineEnd hasWholeLine standIns
  perByte baseIndex baseOffset textStart checkpointAt heldCheckpoint holdPlace firstSuspect offerPlainLines
  openLine closeLine nextRun reread passBadSequence badSequence findMark findUnjudged findUnjudgedLine isFresh isNear
  fallbackFor fallbackLine standInsFor startsOver startSmall seeksEvidence needAuto laterText lookAhead
  canLookAhead bomLength pastBom dropsBom checkedRecords skipLeading findTrailing isExplained reportWidth bigEndian
  makeFiller breakOff pollBatch pollWith decidedEnd guessOffset offsetAt offsetOf firstUnits forKernel isUtf16
  passLine known isAtWholeLine fallbackLines headBytes missing appendReplacement eitherOrder addUnjudged explainLast
  unjudged headHash makeRoom isEven isWide codePoints frameOf endOf locateInRecord addShortRecord inspect located
  lookForArchive lookForRecords lookForBlocks surplus counted flowing framing replaceStandIn started lineFeeds findStart
  mayBeUnjudged copyFrom moveBase isHeeded findLong tested frameRecords readOn trailing leading inspectUtf16 listRest
  idleOptions decodeAfter toError stalled altered matchAt plainUnits decodeText standInFor surveyor backlog
  keepFrom rereads seeks untilCut lineStartAfter startsAtZero runner wants scratch doubt cancelled interrupt
  pushCharacter signs knownLitter loneCr keepsEnds countBack fileSize isIntact prepare isStray abandon passTerminator
  passSpareLines decodeNatively spare drive asked awaitsFault searchBack keepsAscii checkSince checkAtEnd addRecords
  sizeAfter reportGap isSuspect disturbed finishAt takeAll startOf readBom reaches putText nearest measure lendRun
  fitting findOdd lineAt glance decide review fate pushPair pushCode pushAll addAll coversLine active smallerSet
  orderless feeds loadOrFail entry empty driver live poll held jump memoryOffset declare canSeek details`

const names = INTERNAL.split(/\s+/)
for (const global of [Math, Object, Array, String, Map, Uint8Array, Promise, URL, Response, Blob, ReadableStream]) {
  const clash = names.find((name) => name in global || name in (global.prototype ?? {}))
  if (clash !== undefined) throw new Error(`${clash} is also a member of ${global.name ?? global}`)
}

const mangleProps = new RegExp(`^(${names.join('|')})$`)
const LETTERS = 'etinsroahldcufpgmvywbxkjqzABCDEFGHIJKLMNOPQRSTUVWXYZ'
/** No other member's name is one letter, or a letter and a capital. The commonest names are first in the list. */
const shortName = (index) => LETTERS[index] ?? LETTERS[Math.floor(index / 26)] + LETTERS[26 + (index % 26)]
const mangleCache = Object.fromEntries(names.map((name, index) => [name, shortName(index)]))

/** Gives those members short names, the same in every chunk. */
export const shortMembers = {
  name: 'short-members',
  renderChunk(code, { exports, isEntry, isDynamicEntry }) {
    const clash = (isEntry || isDynamicEntry) && exports.find((name) => names.includes(name))
    if (clash) throw new Error(`${clash} is also an export, which its users would look for under the short name`)
    return transformSync(code, { mangleProps, mangleCache, charset: 'utf8' }).code
  },
}
