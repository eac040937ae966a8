// The text that the workloads are made of: a folder of the user's, or generated prose.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The letters that mark each language, and those that generated words are drawn from. */
const LANGUAGES = {
  english: { marks: /[a-z]/g, letters: 'etaoinshrdlucmfwyp', spaced: true },
  french: { marks: /[éèàçêô]/g, letters: 'esaitnrulodcpmesaitnrulodcpmesaitnrulodcpméèà’œ', spaced: true },
  czech: { marks: /[řěů]/g, letters: 'oenatvsilkrdpmuzjoenatvsilkrdpmuzjoenatvsilíáěřčžšů', spaced: true },
  hebrew: { marks: /\p{Script=Hebrew}/gu, letters: 'יוהלמארתבשנםעדכקח', spaced: true },
  russian: { marks: /\p{Script=Cyrillic}/gu, letters: 'оеаинтсрвлкмдпуяыь', spaced: true },
  japanese: { marks: /[ぁ-ヿ]/g, letters: 'のにはをたがでてとしれさアルスン日本人大年中火星、。', spaced: false },
  chinese: { marks: /[这为个们说时对发过还]/g, letters: '的一是在不了有和人这中大为上个国火星时，。', spaced: false },
  korean: { marks: /\p{Script=Hangul}/gu, letters: '이다는에의을하고가지화성로서한', spaced: true },
}

export function loadTexts(folder) {
  const files = folder && readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))
  const entries = Object.entries(LANGUAGES).map(([name, language]) => [
    name,
    pick(files, language) ?? generate(language),
  ])
  return Object.fromEntries(entries)
}

/** The file that is most plainly in the language. */
function pick(files = [], { marks }) {
  const scored = files.map((text) => ({ text, share: (text.match(marks)?.length ?? 0) / text.length }))
  return scored.filter(({ share }) => share > 0.002).sort((a, b) => b.share - a.share)[0]?.text
}

/** Lines of random words, with numbers and names in ASCII among them, as in logs and exports. */
function generate({ letters, spaced }) {
  let seed = 1
  const random = (limit) => {
    seed = (seed * 48271) % 2147483647
    return seed % limit
  }
  const word = (from) => Array.from({ length: 2 + random(7) }, () => from[random(from.length)]).join('')
  const piece = () => (random(4) === 0 ? ` ${word('abcdefgh0123456789')} ` : word(letters) + (spaced ? ' ' : ''))
  return Array.from(
    { length: 4000 },
    () =>
      `${Array.from({ length: random(24) }, piece)
        .join('')
        .trim()}\n`,
  ).join('')
}
