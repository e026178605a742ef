import { patchState, signalStore, withState } from '@ngrx/signals';

export const range = (length, make) => Array.from({ length }, (_, index) => make(index));

const row = (id, index) => ({
  id,
  title: `The book number ${index}`,
  price: (index % 90) + 0.5,
  inStock: true,
});

/** The same for the same index, and in no order. */
function uuid(index) {
  const hex = range(4, (part) =>
    (Math.imul(index * 4 + part + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0'),
  );
  return hex.join('').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** NgRx copies an entity map far more slowly when its keys are text, so each line with rows runs with both kinds. */
export const idOf = ({ ids }, index) => (ids === 'UUIDs' ? uuid(index) : index);

/** Parsed, as a server's rows would be. */
export const rowsOf = (bench, count = 10_000 * bench.scale) =>
  JSON.parse(JSON.stringify(range(count, (index) => row(idOf(bench, index), index))));

export const openStore = (...features) => signalStore({ protectedState: false }, ...features);

/** A counter beside 10,000 rows. */
export const counterStore = (bench, ...features) =>
  openStore(withState({ count: 0, rows: rowsOf(bench) }), ...features);

export function countTo(store, patches) {
  for (let count = 1; count <= patches; count++) patchState(store, { count });
}

export function same(actual, expected, what) {
  const [is, should] = [actual, expected].map((value) => JSON.stringify(value));
  if (is !== should) throw new Error(`${what}: expected ${should?.slice(0, 200)}, got ${is?.slice(0, 200)}`);
}
