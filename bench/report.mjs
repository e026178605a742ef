import { duration, figure, growthOf, median, placeOf, valueFor } from './figures.mjs';

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(2)} MB`;
const ratio = (value) => (value > 0 && value < 1 ? `1/${figure(1 / value)}` : `${figure(value)}×`);
const verdict = (met) => (met ? 'met' : 'MISSED');

/** Prints each side's medians, then the ratios. */
export function printSides({ targets }, sides, place) {
  for (const { name, samples, skipped } of sides) {
    const of = (metric) => median(sides, name, metric);
    const notes = [
      targets.some(({ metric }) => metric === 'kept') && `keeps ${megabytes(of('kept'))}`,
      of('longestTask') && `longest task ${duration(of('longestTask'))}`,
      samples.length === 1 ? '1 round' : `${samples.length} rounds`,
    ];
    const text = skipped
      ? `not run: ${skipped}`
      : `${duration(of('time')).padStart(10)}   ${notes.filter(Boolean).join(', ')}`;
    console.log(`    ${name.padEnd(26)}${text}`);
  }
  for (const target of targets) {
    const { side, against, metric, atMost } = target;
    const value = valueFor(target, sides);
    if (Number.isNaN(value)) continue;
    const show = against ? ratio : duration;
    const isJudged = atMost && place === placeOf(target);
    const judgement = isJudged ? `; target ${show(atMost)}: ${verdict(value <= atMost)}` : '';
    console.log(`    → ${side}${against ? ` / ${against}` : ''}, ${metric}: ${show(value)}${judgement}`);
  }
}

export function printGrowth(line, sizes) {
  for (const { name, metric, growth, limit } of growthOf(line, sizes))
    console.log(
      `    → ${name}, ${metric} grows ${figure(growth)}×; at most ${figure(limit)}×: ${verdict(growth <= limit)}`,
    );
}
