"""A driver for Python's codecs; see docs/testing.md.

    driver: ['python3', 'codecs_driver.py', 'cp932']

With 'replace' as a second argument, it suits `fatal: false`.
"""
import codecs
import sys

new_decoder = codecs.getincrementaldecoder(sys.argv[1])
errors = sys.argv[2] if len(sys.argv) > 2 else 'strict'

for line in sys.stdin:
    *chunks, last = map(bytes.fromhex, line.strip().split(','))
    decoder = new_decoder(errors)
    try:
        text = ''.join(decoder.decode(chunk) for chunk in chunks) + decoder.decode(last, final=True)
    except UnicodeError:
        print('error', flush=True)
    else:
        # A lone surrogate is the decoder's fault, so the harness must see it.
        print('ok', text.encode('utf-8', 'surrogatepass').hex(), flush=True)
