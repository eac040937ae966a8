// A range source over the AWS SDK, for `readLines`, `splitFile`, and the option `open` of fgetwln/bullmq.
import { GetObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3'

/** `client` is an `S3Client`, and `name` is s3://BUCKET/KEY. */
export async function s3Source(client, name) {
  const [, Bucket, Key] = /^s3:\/\/([^/]+)\/(.+)$/s.exec(name)
  const { ContentLength, ETag } = await client.send(new HeadObjectCommand({ Bucket, Key }))
  return {
    name,
    size: async () => ContentLength,
    // `version` ties the parts of a split to this content, and `IfMatch` does the same for each request.
    version: async () => ETag,
    async read(start, end, abortSignal) {
      const command = new GetObjectCommand({ Bucket, Key, Range: `bytes=${start}-${end - 1}`, IfMatch: ETag })
      return (await client.send(command, { abortSignal })).Body
    },
  }
}
