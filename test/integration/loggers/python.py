# Logs through Python's handlers. Each line of input is a count, up to which it logs numbered lines before it answers.
import gzip, logging, os, shutil, sys, time
from logging.handlers import RotatingFileHandler, TimedRotatingFileHandler


def compress(source, target):
    with open(source, 'rb') as plain, gzip.open(target, 'wb') as packed:
        shutil.copyfileobj(plain, packed)
    os.remove(source)


kind = sys.argv[1]
if kind == 'timed':
    handler = TimedRotatingFileHandler('app.log', when='S')
else:
    handler = RotatingFileHandler('app.log', maxBytes=600, backupCount=99)
if kind == 'gzip':
    handler.namer = lambda name: name + '.gz'
    handler.rotator = compress
logging.basicConfig(level=logging.INFO, handlers=[handler])

count = 0
for goal in sys.stdin:
    while count < int(goal):
        count += 1
        logging.info('line %d of the log', count)
        time.sleep(0.02 if kind == 'timed' else 0.002)
    print(count, flush=True)
