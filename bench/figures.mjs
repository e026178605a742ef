// Turns samples into medians and ratios, and those into text.

const MAX_GROWTH = 15;
/** For a time that should not depend on the size at all, with room for noise. */
const MAX_GROWTH_OF_CONSTANT = 3;

export const figure = (value, digits = 3) =>
  Number(value.toPrecision(digits)).toLocaleString('en', { maximumFractionDigits: 4 });
export const duration = (ms, digits) =>
  ms < 0.1 ? `${figure(ms * 1000, digits)} µs` : `${figure(ms, digits)} ms`;

/** A ratio of our figure to another, or the range of several, in words: `3.1–3.4× faster`, or `even`. */
export function comparison(ratios, [better, worse] = ['faster', 'slower']) {
  function inWords(ratio) {
    const factor = figure(Math.max(ratio, 1 / ratio), 2);
    return factor === '1' ? 'even' : `${factor}× ${ratio < 1 ? better : worse}`;
  }
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  const [best, worst] = [inWords(least), inWords(most)];
  if (best === worst) return best;
  if (most < 1 && worst !== 'even') return `${span(1 / most, 1 / least)}× ${better}`;
  if (least > 1 && best !== 'even') return `${span(least, most)}× ${worse}`;
  return `${best} to ${worst}`;
}

export function span(least, most) {
  const [from, to] = [figure(least, 2), figure(most, 2)];
  return from === to ? from : `${from}–${to}`;
}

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
export function valueFor({ side, against, metric }, sides) {
  return median(sides, side, metric) / (against ? median(sides, against, metric) : 1);
}

export const KINDS_OF_ID = ['numbers', 'UUIDs'];
export const kindsOf = (line) => (line.hasRows ? KINDS_OF_ID : ['numbers']);
export const placesOf = (line) => (line.inChromium ? ['node', 'chromium'] : ['node']);

/** A ratio is set for Node, and a longest task for Chromium. */
export const placeOf = ({ metric }) => (metric === 'longestTask' ? 'chromium' : 'node');

export const isOurs = (name) => name.startsWith('snap');

/** How our sides grow with ten times the size. They may grow as much as bare NgRx does. */
export function growthOf({ constant }, [small, large]) {
  const ours = small.filter(({ name, skipped }) => !skipped && isOurs(name));
  return ours.flatMap(({ name }) =>
    ['time', 'memory'].map((metric) => {
      function growthFor(side) {
        const [from, to] = [median(small, side, metric), median(large, side, metric)];
        // A heap that has shrunk was measured wrongly, and must not pass.
        return from > 0 && to > 0 ? to / from : NaN;
      }
      const isConstant = metric === 'time' && constant.includes(name);
      const limit = isConstant ? MAX_GROWTH_OF_CONSTANT : Math.max(MAX_GROWTH, growthFor('bare') || 0);
      return { name, metric, growth: growthFor(name), limit };
    }),
  );
}
