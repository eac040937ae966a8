import type { DecoderSubject, TextDecoderLike, WholeSubject } from './decoder-shapes.js'

/** A function for whole inputs as a decoder, which gathers the chunks and calls the function at the end. */
export class WholeDecoder implements DecoderSubject {
  readonly encoding: DecoderSubject['encoding']
  readonly fatal: boolean | undefined
  readonly name: string | undefined
  readonly isRejection: DecoderSubject['isRejection']
  private readonly subject: WholeSubject

  constructor(subject: WholeSubject) {
    this.subject = subject
    this.encoding = subject.encoding
    this.fatal = subject.fatal
    this.name = subject.name
    this.isRejection = subject.isRejection?.bind(subject)
  }

  create(): TextDecoderLike {
    const chunks: Buffer[] = []
    return {
      decode: (bytes, options) => {
        if (bytes !== undefined) chunks.push(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
        return options?.stream ? '' : this.subject.decode(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks))
      },
    }
  }
}

/** Why the laws about chunks are skipped for a {@link WholeDecoder} and a command. */
export const TAKES_NO_CHUNKS = 'the decoder takes a whole input at once'
