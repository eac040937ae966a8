const SERIES = [
  { name: 'fgetwln (readLinesSync)', colour: '#1f6fb2' },
  { name: 'fgetwln (for await)', colour: '#7fb5e0' },
  { name: 'fastest hand loop', colour: '#e0962d' },
  { name: 'readline + iconv-lite', colour: '#8a8f98' },
]
const WIDTH = 760
const LEFT = 130
const RIGHT = 60
const TOP = 64
const BAR = 12
const GROUP = SERIES.length * BAR + 12

/** An SVG bar chart of `{ name, values }`, with a value for each series. */
export function drawChart(title, groups) {
  const scale = (WIDTH - LEFT - RIGHT) / Math.max(...groups.flatMap(({ values }) => values.filter(Boolean)))
  const height = TOP + groups.length * GROUP
  const legend = SERIES.map(({ name, colour }, index) => {
    const x = LEFT + index * 156
    return `<rect x="${x}" y="36" width="10" height="10" fill="${colour}"/><text x="${x + 15}" y="45">${name}</text>`
  })
  const bars = groups.flatMap(({ name, values }, row) => [
    `<text x="${LEFT - 8}" y="${TOP + row * GROUP + 28}" text-anchor="end">${name}</text>`,
    ...values.map((value = 0, index) => {
      const y = TOP + row * GROUP + index * BAR
      const width = Math.round(value * scale)
      const label = `<text x="${LEFT + width + 4}" y="${y + 9}" font-size="10">${value ? Math.round(value) : 'lacks the encoding'}</text>`
      return `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR - 1}" fill="${SERIES[index].colour}"/>${label}`
    }),
  ])
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title><rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<text x="${LEFT}" y="22" font-size="14" font-weight="bold">${title}</text>`,
    ...legend,
    ...bars,
    '</svg>\n',
  ].join('\n')
}
