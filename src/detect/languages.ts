import { getEncoding } from '../../encodings/registry.js'
import { once } from '../../encodings/shared/once.js'
import { type Counted, type PairModel, pairModel } from './letter-pairs.js'
import { readAll } from './reading.js'

/** What a language in another script than Latin expects of its letters. A cost is in bits: minus the logarithm of a chance. */
interface Language {
  /** The cost of a text being in this language at all. */
  readonly rarity: number
  /** The cost of a lower-case letter or a mark, or `undefined` if the language has no use for it. */
  costOf(letter: string): number | undefined
}

/** The languages of Latin script, by their rarity. `western` and `central` are for lists of names from all over Europe. */
const LATIN: Readonly<Record<number, readonly Counted[]>> = {
  1: ['western', 'fr', 'de', 'es'],
  2: ['en', 'pt', 'it', 'tr', 'pl'],
  3: ['nl', 'sv', 'fi', 'da', 'nb', 'cs', 'hu', 'ro', 'vi'],
  4: ['central', 'ca', 'hr', 'sk', 'sl'],
  5: ['et', 'lt', 'lv'],
  8: ['is', 'ga', 'eo'],
}

/** Each language's rarity, and its letters, roughly from the most frequent to the least. */
type Alphabets = Record<string, readonly [rarity: number, letters: string]>

const OTHER_SCRIPTS: Alphabets = {
  Russian: [2, 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ'],
  Ukrainian: [4, 'оаниівтерсклудмпязьгбчхцйжюшєїщфґ'],
  Belarusian: [6, 'анірыеслкотвдумпяцзўьбгчхйэшжюёф'],
  Bulgarian: [4, 'аоеитнрсвлкдпмзъяугбчцжщйхшфюь'],
  'Serbian and Macedonian': [5, 'аиоенрстјвдукмплзгбшчцњжћхљфђќџѓѕ'],
  Kazakh: [7, 'аеынірлтдсқмкбоужғңшпизйгөұүәяхвфцьэюһчщъё'],
  Tajik: [8, 'аоирндтмбуҳсекшлвзӣхфгқёяҷпӯйъғчэюж'],
  Greek: [3, 'αοτεινρσπκμυηςλίάέόγδωήύχθώφβξζψϊΐϋΰ'],
  Hebrew: [3, 'יוהלמרתאבשנםעדקחפכסןגטצזךףץ'],
  Arabic: [3, 'اليمونرتبةعدسفهكقأحجشطصىخإضزثذغئءظؤآًَُِّ'],
  'Persian and Urdu': [5, 'ايردنهومتبسشکلیزفگكعخےقجحپآہصطچںھضظذغثژئٹڈڑء'],
  Thai: [4, 'านรอ่กเง้มัยีลวดทิตสะปบคหแพขจืใไชู็ุำ์โึถผศซธณษญภฟฉฐๆฝฮฤฏ๊ฎ๋ฒฑฬฆฯฌ'],
}

const FREQUENT_SIMPLIFIED =
  '的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多' +
  '经么去法学如都同现当没动面起看定天分还进好小部其些主样理心她本前开但因只从想实日军者意无力它与长把机十民第公此已工使情明性' +
  '知全三又关点正业外将两高间由问很最重并物手应战向头文体政美相见被利什二等产或新己制身果加西月话合回特代内信表化老给世位次度' +
  '门任常先海通教儿原东声提立及比员解水名真论处走义各入几口认条平系气题活更别打女变四总何电数安少报才结反受目太量再感建务做接' +
  '必场件计管期市直资命山金指许统区保至形社便空决治展马科司五基书非则白却界达光放强即像难且权思王象完设式色路记南品住告类求据' +
  '程北边张该交规万取格望觉术领共确传师观清今切院让识候带导运京李刘陈杨黄赵周吴省号价单请户码错误输'
const FREQUENT_TRADITIONAL =
  '的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡用道行所然家種事成方多' +
  '經麼去法學如都同現當沒動面起看定天分還進好小部其些主樣理心她本前開但因只從想實日軍者意無力它與長把機十民第公此已工使情明性' +
  '知全三又關點正業外將兩高間由問很最重並物手應戰向頭文體政美相見被利什二等產或新己制身果加西月話合回特代內信表化老給世位次度' +
  '門任常先海通教兒原東聲提立及比員解水名真論處走義各入幾口認條平系氣題活更別打女變四總何電數安少報才結反受目太量再感建務做接' +
  '必場件計管期市直資命山金指許統區保至形社便空決治展馬科司五基書非則白卻界達光放強即像難且權思王象完設式色路記南品住告類求據' +
  '程北邊張該交規萬取格望覺術領共確傳師觀清今切院讓識候帶導運台臺灣李劉陳楊黃林吳縣號價單請檔碼錯誤輸'
const FREQUENT_KANJI =
  '日一人年大十二本中長出三時行見月分後前生五間上東四今金九入学高円子外八六下来気小七山話女北午百書先名川千水半男西電校語土木' +
  '国会事自社発者地業方新場員立開手力問代明動京目通言理体田主題意不作用度強公持野以思家世多正安院心界教文元重近考画海売知道集' +
  '別物使品計特私始朝運終広住無真有口少町料工建空急止送切転研究着店病質待試同合市内定部的性対連関実全化成表数最取変情報番号都' +
  '県区所氏価格商藤佐井村木原島郎太岡松設更入指示'
const FREQUENT_HANGUL =
  '이다는의에을를가하고지한로서기은사도리자대어시수인있정으나일아니적해부전게들라구상주과제스보만성국것었장되그소여원면동우화위' +
  '내요문신와마용경없할된습합계거비오세관유조연학개모무공중성생분실치미회행선방러터트명파영간진했입력름값김박최민호울않야년월'

/** The chance of a letter falls by a constant factor from rank to rank, to about a fiftieth at the last. */
function alphabet(rarity: number, letters: string, extra: number): Language {
  const spread = Math.max(letters.length, 8)
  const least = extra + Math.log2(spread / 4)
  return {
    rarity,
    costOf(letter) {
      const rank = letters.indexOf(letter)
      return rank < 0 ? undefined : least + (5.8 * rank) / spread
    },
  }
}

/** The characters in a range of lead bytes. Each national standard puts the few thousand in everyday use together. */
function everydaySet(encoding: string, firstLead: number, lastLead: number, firstTrail: number): () => string {
  return once(() => {
    const pairs: number[] = []
    for (let lead = firstLead; lead <= lastLead; lead++) {
      for (let trail = firstTrail; trail <= 0xfe; trail = trail === 0x7e ? 0xa1 : trail + 1) pairs.push(lead, trail)
    }
    return readAll(getEncoding(encoding), new Uint8Array(pairs)).text
  })
}

function isHan(letter: string): boolean {
  return letter >= '\u4e00' && letter <= '\u9fff'
}

function hanCost(frequent: string, everyday: () => string): Language['costOf'] {
  return (letter) => {
    if (!isHan(letter)) return undefined
    return frequent.includes(letter) ? 9 : everyday().includes(letter) ? 13 : 18
  }
}

function japanese(): Language {
  const kanjiCost = hanCost(FREQUENT_KANJI, everydaySet('EUC-JP', 0xb0, 0xcf, 0xa1))
  const halfWidth = alphabet(0, 'ﾞﾝｲｳｼｶｰﾄｽﾀｸﾙﾗｷｺﾘﾏｱﾃﾌｻﾊｯﾟﾅｵﾁﾂﾛﾚｮﾐｾﾆﾔﾋﾎﾑｹﾉﾓﾒｴｭﾖｿﾜﾕｬﾍﾈｨｪｧｫﾇｦｩ', 0.5)
  return {
    rarity: 2,
    costOf(letter) {
      if ('ぁぃぅぇぉゎゐゑヮヰヱヵ'.includes(letter)) return 13
      if (letter >= 'ぁ' && letter <= 'ん') return 6.5
      if ((letter >= 'ァ' && letter <= 'ヶ') || letter === 'ー' || letter === '々') return 7
      return halfWidth.costOf(letter) ?? kanjiCost(letter)
    },
  }
}

function korean(): Language {
  const everyday = everydaySet('EUC-KR', 0xb0, 0xc8, 0xa1)
  return {
    rarity: 2,
    costOf(letter) {
      if (letter < '가' || letter > '힣') return isHan(letter) ? 18 : undefined
      return FREQUENT_HANGUL.includes(letter) ? 7.5 : everyday().includes(letter) ? 12.5 : 20
    },
  }
}

/** The scripts from Armenian to Khmer that have no alphabet above. Only Unicode can hold them here. */
function otherScripts(): Language[] {
  const blocks = [0x0530, 0x0780, 0x0e80, 0x0f00, 0x1000, 0x10a0, 0x1780]
  for (let indic = 0x0900; indic < 0x0e00; indic += 0x80) blocks.push(indic)
  const block = (first: number, size: number): Language => ({
    rarity: 8,
    costOf: (letter) =>
      letter.charCodeAt(0) >= first && letter.charCodeAt(0) < first + size ? Math.log2(size) : undefined,
  })
  return [...blocks.map((first) => block(first, 0x60)), block(0x1200, 0x180)]
}

export const latinLanguages: readonly {
  readonly name: Counted
  readonly rarity: number
  readonly costOf: PairModel
}[] = Object.entries(LATIN).flatMap(([rarity, names]) =>
  names.map((name) => ({ name, rarity: Number(rarity), costOf: pairModel(name) })),
)

export const otherLanguages: () => readonly Language[] = once(() => [
  ...Object.values(OTHER_SCRIPTS).map(([rarity, letters]) => alphabet(rarity, letters, 0)),
  { rarity: 2, costOf: hanCost(FREQUENT_SIMPLIFIED, everydaySet('GB18030', 0xb0, 0xd7, 0xa1)) },
  { rarity: 2, costOf: hanCost(FREQUENT_TRADITIONAL, everydaySet('Big5', 0xa4, 0xc6, 0x40)) },
  japanese(),
  korean(),
  ...otherScripts(),
])
