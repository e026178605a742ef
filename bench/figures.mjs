// Turns samples into medians and ratios, and those into text.

const MAX_GROWTH = 15;

export const figure = (value, digits = 3) =>
  Number(value.toPrecision(digits)).toLocaleString('en', { maximumFractionDigits: 4 });
export const duration = (ms, digits) =>
  ms < 0.1 ? `${figure(ms * 1000, digits)} µs` : `${figure(ms, digits)} ms`;

export function middleOf(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** `NaN` for a side that has not run. */
export function median(sides, name, metric = 'time') {
  const samples = sides.find((side) => side.name === name)?.samples ?? [];
  return middleOf(samples.map((sample) => sample[metric]));
}

/** What a target's `atMost` is held against. */
export function valueFor({ side = 'snap', against, metric }, sides) {
  return median(sides, side, metric) / (against ? median(sides, against, metric) : 1);
}

/** A ratio is set for Node, and a longest task for Chromium. */
export const placeOf = ({ metric }) => (metric === 'longestTask' ? 'chromium' : 'node');

export const isOurs = (name) => name.startsWith('snap');

/** How our sides grow with ten times the size. They may grow as much as bare NgRx does. */
export function growthOf(small, large) {
  const ours = small.filter(({ name, skipped }) => !skipped && isOurs(name));
  return ours.flatMap(({ name }) =>
    ['time', 'memory'].map((metric) => {
      const growth = (side) => median(large, side, metric) / median(small, side, metric);
      return { name, metric, growth: growth(name), limit: Math.max(MAX_GROWTH, growth('bare') || 0) };
    }),
  );
}
