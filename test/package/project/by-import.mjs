import * as fs from 'node:fs'
import * as main from 'fgetwln'
import * as stdio from 'fgetwln/stdio'
import smoke from './smoke.cjs'

smoke(main, stdio, fs).then(() => console.log('smoke test passed'))
