// Logs through winston or pino. Each line of input is a count, up to which it logs numbered lines before it answers.
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import pino from 'pino'
import roll from 'pino-roll'
import winston from 'winston'
import DailyRotateFile from 'winston-daily-rotate-file'

const [kind, options] = [process.argv[2], JSON.parse(process.argv[3])]
const Transport = kind === 'winston' ? winston.transports.File : DailyRotateFile
const logger =
  kind === 'pino-roll'
    ? pino({ base: null }, await roll(options))
    : winston.createLogger({ transports: [new Transport(options)] })

let count = 0
for await (const goal of createInterface(process.stdin)) {
  while (count < Number(goal)) {
    logger.info(`line ${++count} of the log`)
    await setTimeout(2)
  }
  console.log(goal)
}
