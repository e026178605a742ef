// Writes the figures of docs/performance.md and its chart, from each line's latest results.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../tools/workspace.mjs';
import { chart } from './chart.mjs';
import { duration, figure, growthOf, median, middleOf, placeOf, valueFor } from './figures.mjs';

const PAGE = join(root, 'docs/performance.md');

const bold = (text, isBold) => (isBold ? `**${text}**` : text);
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
/** Both ends of a range are written alike: as fractions if even the `largest` is small. */
const ratio = (value, largest = value) =>
  largest < 0.5 ? `1/${figure(1 / value, 2)}` : figure(value, value < 1 ? 2 : 3);
const kindsOf = (line) => (line.hasRows ? ['numbers', 'UUIDs'] : ['numbers']);

export async function writePage(lines, results) {
  function resultOf(line, place, ids) {
    const result = results[`${line.id} ${place} ${ids}`];
    if (!result) throw new Error(`The line ${line.id} has not run in ${place} with ${ids}.`);
    return result;
  }

  /** Our median of all runs, and the range of the runs' values. */
  function cell(line, target, ids) {
    const { side = 'snap', against, metric, atMost = Infinity } = target;
    const { runs } = resultOf(line, placeOf(target), ids);
    const values = runs.map((sides) => valueFor(target, sides));
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const range = new Set([least, most].map((one) => (against ? ratio(one, most) : duration(one, 2))));
    const ours = middleOf(runs.map((sides) => median(sides, side, metric)));
    const amount = metric === 'kept' ? `${figure(ours / 1e6, 2)} MB` : duration(ours, 2);
    return bold(
      `${against ? `${amount}: ` : ''}${[...range].join('–')}`,
      values.some((value) => !(value <= atMost)),
    );
  }

  const speed = lines.flatMap((line) =>
    line.targets.map((target, index) => [
      index ? '' : `\`${line.id}\``,
      target.work ?? (index ? '' : line.title),
      target.against ?? '',
      target.atMost ? (target.against ? ratio(target.atMost) : duration(target.atMost)) : '',
      ...['numbers', 'UUIDs'].map((ids) => (kindsOf(line).includes(ids) ? cell(line, target, ids) : '')),
    ]),
  );

  const headlines = lines.flatMap((line) =>
    line.targets
      .filter(({ headline }) => headline)
      .map((target) => {
        const ofKind = (ids) =>
          middleOf(resultOf(line, 'node', ids).runs.map((sides) => valueFor(target, sides)));
        return { work: target.headline, peer: target.against, value: Math.max(...kindsOf(line).map(ofKind)) };
      }),
  );
  headlines.sort((a, b) => a.value - b.value);
  for (const one of headlines)
    one.verdict = `${figure(Math.max(one.value, 1 / one.value), 2)}× ${one.value < 1 ? 'faster' : 'slower'}`;

  const growths = lines.flatMap((line) =>
    kindsOf(line).flatMap((ids) =>
      growthOf(...resultOf(line, 'node', ids).growth).map((one) => ({ ...one, line: line.id, ids })),
    ),
  );
  const growth = ['time', 'memory'].map((metric) => {
    const all = growths.filter((one) => one.metric === metric).sort((a, b) => b.growth - a.growth);
    const over = all.filter((one) => !(one.growth <= one.limit));
    const text = ({ line, name, ids, growth, limit }) =>
      `\`${line}\` (${name}; ${ids}) ${figure(growth)}×, of ${figure(limit)}× allowed`;
    return [
      metric,
      `${all.length - over.length} of ${all.length}`,
      (over.length ? over : all.slice(0, 1)).map((one) => bold(text(one), over.length)).join('; '),
    ];
  });

  const inChromium = lines
    .filter((line) => line.inChromium)
    .map((line) => {
      const { runs } = resultOf(line, 'chromium', 'UUIDs');
      const time = (name) => duration(middleOf(runs.map((sides) => median(sides, name))), 2);
      return [`\`${line.id}\``, runs[0].map(({ name }) => `${name} ${time(name)}`).join('; ')];
    });

  const parts = {
    headlines: table(
      ['Work', 'Against', 'ngrx-snap is'],
      headlines.map(({ work, peer, verdict }) => [work, peer, verdict]),
    ),
    speed: table(['Line', 'Work', 'Against', 'Target', 'Number ids', 'UUIDs'], speed),
    growth: table(['Growth of', 'Cases within the limit', 'The largest'], growth),
    chromium: table(['Line', 'Times'], inChromium),
  };
  const text = readFileSync(PAGE, 'utf8').replace(
    /(<!-- bench: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => `${start}\n\n${parts[name]}\n\n${end}`,
  );
  writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  writeFileSync(join(root, 'docs/images/speed.svg'), chart(headlines));
}
