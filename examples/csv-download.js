// Streams a Shift_JIS CSV file to each HTTP client: node examples/csv-download.js [PORT]
import { createServer } from 'node:http'
import { writeLines } from 'fgetwln'

const toRow = (fields) => fields.map((field) => `"${String(field).replaceAll('"', '""')}"`).join(',')

/** Stands for a database cursor. It is read only as fast as the client takes the rows. */
async function* rows() {
  yield toRow(['注文番号', '品名', '配達時間'])
  for (let number = 1; number <= 10_000; number++) yield toRow([number, '緑茶 "特上"', '10時〜12時'])
}

const server = createServer(async (_request, response) => {
  response.writeHead(200, {
    'content-type': 'text/csv; charset=Shift_JIS',
    'content-disposition': 'attachment; filename="orders.csv"',
  })
  try {
    // The 〜 that a Mac types is not the ～ of Windows' table. 'equivalent' writes the one for the other.
    await writeLines(response, rows(), { encoding: 'cp932', fit: 'equivalent', newline: '\r\n' })
  } catch (error) {
    // The connection has been cut, so the client cannot take a part of the file for the whole.
    console.error(error.message)
  }
})
server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`)
})
