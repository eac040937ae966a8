// Windows and macOS ignore the case of names as a rule, and so do some mounts on Linux. There, the names in a directory
// are spelt as the log's own is. They open the same files, and all that follows can compare them as they are.

import { IS_MACOS } from '../system.js'
import { isPackingOrTemporary } from './names.js'

/** The name with its case changed, or `undefined` if it has no letter that is sure to have another. */
export function inOtherCase(name: string): string | undefined {
  const other = name.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()))
  return other === name ? undefined : other
}

/** macOS also takes the two ways to write an accented letter for one. */
export function folded(name: string): string {
  return name.normalize().toLowerCase()
}

/** Gives a function that spells the words of `logNames` in a name as they do, and an ending such as `.GZ` as usual. */
export function spellingOf(logNames: readonly string[]): (name: string) => string {
  const wordLists = logNames.map((logName) =>
    logName.split(/\d+|(?=\.)/).map((word) => ({ word, pattern: patternOf(word) })),
  )
  return (name) => {
    const plain = name.replace(/\.\w+$/, (end) => (isPackingOrTemporary(end.toLowerCase()) ? end.toLowerCase() : end))
    return wordLists.reduce((spelt, words) => {
      let [done, rest] = ['', spelt]
      for (const { word, pattern } of words) {
        const found = pattern.exec(rest)
        if (found === null) continue
        done += rest.slice(0, found.index) + word
        rest = rest.slice(found.index + found[0].length)
      }
      return done + rest
    }, plain)
  }
}

function patternOf(word: string): RegExp {
  const forms = IS_MACOS ? [word, word.normalize('NFC'), word.normalize('NFD')] : [word]
  return new RegExp(forms.map((form) => form.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'), 'i')
}
