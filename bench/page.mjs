// Writes the figures of docs/performance.md and its chart, from each line's latest results.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../tools/workspace.mjs';
import { chart } from './chart.mjs';
import {
  comparison,
  duration,
  figure,
  growthOf,
  isOurs,
  KINDS_OF_ID,
  kindsOf,
  median,
  middleOf,
  placeOf,
  placesOf,
  span,
  valueFor,
} from './figures.mjs';

const PAGE = join(root, 'docs/performance.md');
const RUNS = 3;

const bold = (text, isBold) => (isBold ? `**${text}**` : text);
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const medianOfRuns = (runs, side, metric) => middleOf(runs.map((sides) => median(sides, side, metric)));
const wordsFor = ({ metric }) => (metric === 'kept' ? ['less', 'more'] : ['faster', 'slower']);

/** The names of the lines whose results are not enough for the page. */
export function incompleteLines(lines, results) {
  function isComplete(line, place, ids) {
    const result = results[`${line.id} ${place} ${ids}`];
    return result?.runs.length === RUNS && (place === 'chromium' || result.growth);
  }
  return lines
    .filter(
      (line) => !placesOf(line).every((place) => kindsOf(line).every((ids) => isComplete(line, place, ids))),
    )
    .map(({ id }) => id);
}

export async function writePage(lines, results) {
  const resultOf = (line, place, ids) => results[`${line.id} ${place} ${ids}`];
  const parts = {
    speed: speedTable(lines, resultOf),
    growth: growthText(lines, resultOf),
    chromium: chromiumTable(lines, resultOf),
  };
  const text = readFileSync(PAGE, 'utf8').replace(
    /(<!-- bench: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => `${start}\n\n${parts[name]}\n\n${end}`,
  );
  writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  writeFileSync(join(root, 'docs/images/speed.svg'), chart(headlinesOf(lines, resultOf)));
}

/** For each, the worse of the two kinds of id. The best comes first. */
function headlinesOf(lines, resultOf) {
  function headlineOf(line, target) {
    const ofKind = (ids) =>
      middleOf(resultOf(line, 'node', ids).runs.map((sides) => valueFor(target, sides)));
    const value = Math.max(...kindsOf(line).map(ofKind));
    return { work: target.headline, peer: target.against, value, verdict: comparison([value]) };
  }
  return lines
    .flatMap((line) =>
      line.targets.filter(({ headline }) => headline).map((target) => headlineOf(line, target)),
    )
    .sort((a, b) => a.value - b.value);
}

function speedTable(lines, resultOf) {
  function rowOf(line, target, above) {
    const repeatsOurs = above?.side === target.side && above?.metric === target.metric;
    const cellOf = (ids) => speedCell(target, resultOf(line, placeOf(target), ids).runs, { repeatsOurs });
    return [
      above ? '' : `\`${line.id}\``,
      target.work ?? (above ? '' : line.title),
      target.against ?? '',
      targetText(target),
      ...KINDS_OF_ID.map((ids) => (kindsOf(line).includes(ids) ? cellOf(ids) : '')),
    ];
  }
  return table(
    ['Line', 'Work', 'Against', 'Target', 'Number ids', 'UUIDs'],
    lines.flatMap((line) =>
      line.targets.map((target, index) => rowOf(line, target, line.targets[index - 1])),
    ),
  );
}

function targetText(target) {
  const { against, atMost } = target;
  if (!atMost) return '';
  if (!against) return duration(atMost);
  if (atMost === 1) return 'no slower';
  return atMost < 1 ? comparison([atMost], wordsFor(target)) : `within ${atMost}×`;
}

/** Our own figure is left out where the row above has it. */
function speedCell(target, runs, { repeatsOurs }) {
  const { side, against, metric, atMost = Infinity } = target;
  const ours = medianOfRuns(runs, side, metric);
  const amount = metric === 'kept' ? `${figure(ours / 1e6, 2)} MB` : duration(ours, 2);
  const values = runs.map((sides) => valueFor(target, sides));
  const text = against
    ? `${repeatsOurs ? '' : `${amount}, `}${comparison(values, wordsFor(target))}`
    : `${span(Math.min(...values), Math.max(...values))} ms`;
  return bold(text, !values.every((value) => value <= atMost));
}

function growthText(lines, resultOf) {
  const cases = lines.flatMap((line) =>
    kindsOf(line).flatMap((ids) =>
      growthOf(line, resultOf(line, 'node', ids).growth).map((one) => ({ ...one, line, ids })),
    ),
  );
  function missText({ line, name, ids, metric, growth, limit }) {
    const [, ...variant] = name.split(', ');
    const what = [`\`${line.id}\``, ...variant, line.hasRows && ids, metric].filter(Boolean).join(', ');
    return `**${what}: ${figure(growth)}×** (limit ${figure(limit)}×)`;
  }
  const missed = cases.filter(({ growth, limit }) => !(growth <= limit));
  const count = `Time and heap are each measured in ${cases.length / 2} cases`;
  return missed.length
    ? `${count}. These miss their limit: ${missed.map(missText).join('; ')}.`
    : `${count}, all within their limits.`;
}

function chromiumTable(lines, resultOf) {
  function rowOf(line) {
    const { runs } = resultOf(line, 'chromium', 'UUIDs');
    const names = runs[0].map(({ name }) => name);
    const of = (name, metric) => (names.includes(name) ? duration(medianOfRuns(runs, name, metric), 2) : '');
    return [
      `\`${line.id}\``,
      of('snap'),
      of('snap, localStorage'),
      `${of('snap, IndexedDB')} (${of('snap, IndexedDB', 'longestTask')})`,
      names
        .filter((name) => !isOurs(name))
        .map((name) => `${name}: ${of(name)}`)
        .join('; '),
    ];
  }
  return table(
    ['Line', 'No storage', 'localStorage', 'IndexedDB (longest task)', 'Others'],
    lines.filter((line) => line.inChromium).map(rowOf),
  );
}
