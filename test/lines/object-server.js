import { once } from 'node:events'
import { createServer } from 'node:http'
import { onTestFinished } from 'vitest'

/**
 * Serves one object on loopback, with ranges as in RFC 9110, section 14, until the test ends. `server.body` and
 * `server.headers` may be changed. `meddle(answer, server)` may change an answer before it is sent: its `status`, `headers`
 * and `body`, or `cutAt` or `stallAt` to stop after so many bytes of the body.
 */
export async function serveObject(body, meddle = () => {}) {
  const server = { body: Buffer.from(body), headers: { etag: '"one"' }, requests: [], sent: 0, open: 0 }
  const listener = createServer((request, response) => {
    const { range } = request.headers
    const [start, last] = range ? /^bytes=(\d+)-(\d+)$/.exec(range).slice(1).map(Number) : [0, Infinity]
    const { length } = server.body
    const end = Math.min(last + 1, length)
    const answer =
      start < length
        ? { status: 206, headers: { ...server.headers, 'content-range': `bytes ${start}-${end - 1}/${length}` } }
        : { status: 416, headers: { 'content-range': `bytes */${length}` } }
    if (!range) Object.assign(answer, { status: 200, headers: { ...server.headers } })
    Object.assign(answer, { body: server.body.subarray(start, end), start, index: server.requests.length, request })
    server.requests.push({ start, end, method: request.method, headers: request.headers, url: request.url })
    meddle(answer, server)
    server.open++
    response.on('close', () => server.open--)
    const stop = answer.cutAt ?? answer.stallAt
    const headers = { 'content-length': answer.body.length, ...answer.headers }
    server.sent += answer.body.slice(0, stop).length
    if (stop < 0) return answer.cutAt && request.socket.destroy()
    response.writeHead(
      answer.status,
      Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined)),
    )
    if (!(stop < answer.body.length)) response.end(answer.body)
    else response.write(answer.body.slice(0, stop), () => answer.cutAt >= 0 && request.socket.end())
  })
  await once(listener.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    listener.close()
    listener.closeAllConnections()
  })
  server.name = `http://127.0.0.1:${listener.address().port}/bucket/orders.csv`
  server.url = `${server.name}?X-Amz-Signature=secret`
  return server
}
