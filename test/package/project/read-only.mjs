import { readLines } from 'fgetwln'

let count = 0
for await (const line of readLines('sjis.txt', { encoding: 'auto' })) if (line === '表ソ abc') count++
console.log(`${count} lines`)
