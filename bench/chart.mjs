const [WIDTH, ROW, TOP, MIDDLE] = [860, 26, 34, 560];
/** The length of a bar for a factor of ten. */
const DECADE = 80;

/** An SVG with a bar for each comparison, on a logarithmic scale: to the right where we are faster. */
export function chart(comparisons) {
  const height = TOP + ROW * comparisons.length + 8;
  const text = (x, y, content, anchor = 'start') =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;

  const bars = comparisons.map(({ work, peer, value, verdict }, index) => {
    const y = TOP + index * ROW;
    const length = Math.round(Math.abs(Math.log10(value)) * DECADE);
    const [x, colour] = value < 1 ? [MIDDLE, '#2b7bba'] : [MIDDLE - length, '#d9730d'];
    return [
      text(12, y + 14, `${work}, against ${peer}`),
      `<rect x="${x}" y="${y}" width="${length}" height="18" fill="${colour}"/>`,
      value < 1 ? text(x + length + 6, y + 14, verdict) : text(x - 6, y + 14, verdict, 'end'),
    ].join('');
  });

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(MIDDLE - 8, 20, '← behind', 'end'),
    text(MIDDLE + 8, 20, 'ahead → (logarithmic)'),
    `<path d="M${MIDDLE} 8V${height - 4}" stroke="#888"/>`,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
