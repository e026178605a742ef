import { patchState, signalStore, withState } from '@ngrx/signals';

export const range = (length, make) => Array.from({ length }, (_, index) => make(index));

const row = (id, index) => ({
  id,
  title: `The book number ${index}`,
  price: (index % 90) + 0.5,
  inStock: true,
});

export const numberedRows = (scale) => range(10_000 * scale, (index) => row(index, index));

/** NgRx copies an entity map far more slowly when its keys are strings. Parsed, as a server's rows would be. */
export const uuidRows = (scale) =>
  JSON.parse(JSON.stringify(range(10_000 * scale, (index) => row(crypto.randomUUID(), index))));

export const openStore = (...features) => signalStore({ protectedState: false }, ...features);

/** A counter beside 10,000 rows. */
export const counterStore = (scale, ...features) =>
  openStore(withState({ count: 0, rows: numberedRows(scale) }), ...features);

export function countTo(store, patches) {
  for (let count = 1; count <= patches; count++) patchState(store, { count });
}

/**
 * The toolkit serialises every row on each patch, so 1,000 patches beside ten times the rows take it minutes.
 * It makes a tenth of them there, and the harness scales its time up.
 */
export const toolkitShare = (scale) => ({ patches: 1_000 / scale, share: 1 / scale });

export function same(actual, expected, what) {
  const [is, should] = [actual, expected].map((value) => JSON.stringify(value));
  if (is !== should) throw new Error(`${what}: expected ${should?.slice(0, 200)}, got ${is?.slice(0, 200)}`);
}
