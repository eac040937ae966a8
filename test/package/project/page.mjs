import * as main from 'fgetwln'
import { IllegalSequenceError, readLines } from 'fgetwln/web'

// 本日は晴天なり。 in Shift_JIS, four times over.
const bytes = Uint8Array.from('967b93fa82cd90b0935682c882e88142'.repeat(4).match(/../g), (pair) => parseInt(pair, 16))
const named = await readLines(bytes, { encoding: 'shift_jis' }).next()
const detected = await main.readLines(bytes, { encoding: 'auto' }).next()

const output = document.createElement('output')
output.textContent = JSON.stringify([named.value, detected.value, main.IllegalSequenceError === IllegalSequenceError])
document.body.append(output)
