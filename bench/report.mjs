const MAX_GROWTH = 15;

const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });
const duration = (ms) => (ms < 0.1 ? `${figure(ms * 1000)} µs` : `${figure(ms)} ms`);
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(2)} MB`;
const ratio = (value) => (value > 0 && value < 1 ? `1/${figure(1 / value)}` : `${figure(value)}×`);
const verdict = (met) => (met ? 'met' : 'MISSED');

function median(sides, name, metric) {
  const samples = sides.find((side) => side.name === name)?.samples ?? [];
  const values = samples.map((sample) => sample[metric]).sort((a, b) => a - b);
  return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}

/** Prints each side's medians, then the ratios. The targets are set for Node at the usual size, so only that is `judged`. */
export function printSides({ targets }, sides, heading, judged) {
  console.log(`  ${heading}`);
  for (const { name, samples, skipped } of sides) {
    const of = (metric) => median(sides, name, metric);
    const notes = [
      targets.some(({ metric }) => metric === 'kept') && `keeps ${megabytes(of('kept'))}`,
      of('longestTask') && `longest task ${duration(of('longestTask'))}`,
      samples.length === 1 ? '1 round' : `${samples.length} rounds`,
      of('share') < 1 && `scaled up from ${ratio(of('share'))} of the patches`,
    ];
    const text = skipped
      ? `not run: ${skipped}`
      : `${duration(of('time')).padStart(10)}   ${notes.filter(Boolean).join(', ')}`;
    console.log(`    ${name.padEnd(21)}${text}`);
  }
  for (const { side = 'snap', against, metric = 'time', atMost } of targets) {
    const value = median(sides, side, metric) / median(sides, against, metric);
    if (Number.isNaN(value)) continue;
    const target = judged ? `; target ${ratio(atMost)}: ${verdict(value <= atMost)}` : '';
    console.log(
      `    → ${side} / ${against}, ${metric === 'kept' ? 'heap' : metric}: ${ratio(value)}${target}`,
    );
  }
}

/** Prints how our sides grow with ten times the size. They may grow as much as bare NgRx does. */
export function printGrowth(usual, tenfold) {
  for (const { name, skipped } of usual) {
    if (skipped || !name.startsWith('snap')) continue;
    const parts = ['time', 'memory'].map((metric) => {
      const growth = (side) => median(tenfold, side, metric) / median(usual, side, metric);
      const limit = Math.max(MAX_GROWTH, growth('bare') || 0);
      return `${metric} ${figure(growth(name))}× (at most ${figure(limit)}×: ${verdict(growth(name) <= limit)})`;
    });
    console.log(`    → ${name} grows: ${parts.join(', ')}`);
  }
}
