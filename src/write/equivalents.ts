// The characters that vendors' tables give different code points, so that text from one table lacks a code in another.
// They are those that glibc's iconv writes one way only, or reads as another character than we do.
// test/integration/fit.test.js compares the result with it.

/** IBM's tables have one form of these kanji, and take the other for it. */
const KANJI = `俠侠 剝剥 啞唖 嚙噛 囊嚢 塡填 屛屏 屢屡 搔掻 摑掴 攢攅 栅柵 梎梍 潑溌 瀆涜 焰焔 瘦痩 禱祷 簞箪 繈繦
  繡繍 繫繋 腁胼 荆荊 萊莱 蔣蒋 蟬蝉 蠟蝋 軀躯 醬醤 醱醗 頰頬 頹頽 顚顛 驒騨 鷗鴎 鹼鹸 麴麹 麵麺`

/** The katakana of IBM290 is half-width in IBM's table, and full-width in glibc's. */
const KATAKANA = `、､ 。｡ 「｢ 」｣ ゛ﾞ ゜ﾟ ァｧ アｱ ィｨ イｲ ゥｩ ウｳ ェｪ エｴ ォｫ オｵ カｶ キｷ クｸ ケｹ コｺ サｻ
  シｼ スｽ セｾ ソｿ タﾀ チﾁ ッｯ ツﾂ テﾃ トﾄ ナﾅ ニﾆ ヌﾇ ネﾈ ノﾉ ハﾊ ヒﾋ フﾌ ヘﾍ ホﾎ マﾏ ミﾐ
  ムﾑ メﾒ モﾓ ャｬ ヤﾔ ュｭ ユﾕ ョｮ ヨﾖ ラﾗ リﾘ ルﾙ レﾚ ロﾛ ワﾜ ヲｦ ンﾝ ・･ ーｰ`

/** IBM1046 has one code for several of a letter's shapes. */
const ARABIC = `\u0638\ufec7 \u066a% \u066b, \u066c. \u066d* \u200b\uf8fc \ufe70\u064b \ufe72\u064c \ufe74\u064d
  \ufe76\u064e \ufe78\u064f \ufe7a\u0650 \ufe7c\u0651 \ufe7e\u0652 \ufe80\u0621 \ufe81\u0622 \ufe83\u0623 \ufe85\u0624
  \ufe86\u0624 \ufe87\u0625 \ufe89\u0626 \ufe8c\ufe8b \ufe8d\u0627 \ufe8f\u0628 \ufe90\u0628 \ufe92\ufe91 \ufe93\u0629
  \ufe94\u0629 \ufe95\u062a \ufe96\u062a \ufe98\ufe97 \ufe99\u062b \ufe9a\u062b \ufe9c\ufe9b \ufe9d\u062c \ufe9e\u062c
  \ufea0\ufe9f \ufea1\u062d \ufea2\u062d \ufea4\ufea3 \ufea5\u062e \ufea6\u062e \ufea8\ufea7 \ufea9\u062f \ufeaa\u062f
  \ufeab\u0630 \ufeac\u0630 \ufead\u0631 \ufeae\u0631 \ufeaf\u0632 \ufeb0\u0632 \ufeb1\u0633 \ufeb2\u0633 \ufeb4\ufeb3
  \ufeb5\u0634 \ufeb6\u0634 \ufeb8\ufeb7 \ufeb9\u0635 \ufeba\u0635 \ufebc\ufebb \ufebd\u0636 \ufebe\u0636 \ufec0\ufebf
  \ufec1\u0637 \ufec2\u0637 \ufec3\u0637 \ufec4\u0637 \ufec5\ufec7 \ufec6\ufec7 \ufec8\ufec7 \ufec9\u0639 \ufecd\u063a
  \ufed1\u0641 \ufed2\u0641 \ufed4\ufed3 \ufed5\u0642 \ufed6\u0642 \ufed8\ufed7 \ufed9\u0643 \ufeda\u0643 \ufedc\ufedb
  \ufedd\u0644 \ufede\u0644 \ufee0\ufedf \ufee1\u0645 \ufee2\u0645 \ufee4\ufee3 \ufee5\u0646 \ufee6\u0646 \ufee8\ufee7
  \ufeea\ufee9 \ufeeb\u0647 \ufeed\u0648 \ufeee\u0648 \ufeef\u0649 \ufef1\u064a \ufef4\ufef3`

/** Each row has the names of some encodings, and pairs in which either character may be written for the other. */
const BOTH_WAYS: readonly (readonly [RegExp, string])[] = [
  [/JIS|JP|^IBM(930|939|943|1390|1399)$/, '〜～ −－ ‖∥ —― ¢￠ £￡ ¬￢ ¦￤ ¥\\ ‾~'],
  [/GB|-CN|^IBM(935|1388)$/, '·・ —―'],
  [/KR|^Johab$/, '₩￦'],
  [/^IBM\d/, '¯‾'],
  // Unicode makes these canonically equivalent, but no normal form leads to the second of a pair.
  [/./, '\xc5\u212b \u03a9\u2126 \xb7\u0387'],
]

/** The same, but only what follows may be written for the first character. */
const ONE_WAY: readonly (readonly [RegExp, string])[] = [
  [/^IBM(930|939|943|1390|1399)$/, `${KANJI} \uf86f№`],
  [/^IBM290$/, KATAKANA],
  [/^IBM(933|1364)$/, '\xad‐ ·・ ―— ∼〜 ⊙◉ ～˜'],
  [/^IBM937$/, '–— ∣｜ 彝彞 ～∼'],
  [/^Big5$/, '¢￠ £￡ ¥￥ •‧ ‾¯ ∼～ ☉⊙ ♁⊕ ､﹑ ▓￭'],
  [/^IBM1046$/, ARABIC],
  // The two marks change places, as the page lacks the letter with the first.
  [/^windows-1258$/, 'ṌÓ\u0303 ṍó\u0303 ṎÖ\u0303 ṏö\u0303 ṸÚ\u0303 ṹú\u0303'],
  [/^IBM856$/, '•· ￨│ ￭■'],
  [/^IBM424$/, '·•'],
  [/^IBM(1153|1163)$/, '\xd0\u0110'],
  [/^macintosh$|^x-mac-/, '\u0394\u2206'],
]

/** The characters that may be written for `character` in the encoding of this name, the best first. */
export function equivalentsOf(character: string, encoding: string): string[] {
  const pairsOf = (rows: typeof ONE_WAY): string[] =>
    rows.flatMap(([names, pairs]) => (names.test(encoding) ? pairs.split(/\s+/) : []))
  const mutual = pairsOf(BOTH_WAYS).flatMap((pair) => [pair, pair[1] + pair[0]])
  return [...pairsOf(ONE_WAY), ...mutual].filter((pair) => pair[0] === character).map((pair) => pair.slice(1))
}
