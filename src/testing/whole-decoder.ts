import type { DecoderSubject, TextDecoderLike, WholeSubject } from './decoder-shapes.js'

/** A function for whole inputs as a decoder, which gathers the chunks and calls the function at the end. */
export class WholeDecoder implements DecoderSubject {
  readonly encoding: DecoderSubject['encoding']
  readonly fatal: boolean | undefined
  readonly name: string | undefined
  private readonly subject: WholeSubject

  constructor(subject: WholeSubject) {
    this.subject = subject
    this.encoding = subject.encoding
    this.fatal = subject.fatal
    this.name = subject.name
  }

  create(): TextDecoderLike {
    const chunks: Uint8Array[] = []
    return {
      decode: (bytes, options) => {
        if (bytes !== undefined) chunks.push(bytes)
        return options?.stream ? '' : this.subject.decode(Buffer.concat(chunks))
      },
    }
  }
}

/** Why the laws about chunks are skipped for a {@link WholeDecoder}. */
export const TAKES_NO_CHUNKS = 'the decoder takes a whole input at once'
