const smoke = require('./smoke.cjs')

smoke(require('fgetwln'), require('fgetwln/stdio'), require('node:fs')).then(() => console.log('smoke test passed'))
