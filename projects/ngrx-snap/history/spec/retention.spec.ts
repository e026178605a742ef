import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { transaction, withReset } from 'ngrx-snap';
import { trackHistory, withUndoRedo } from 'ngrx-snap/history';
import { createStore } from '../../spec/support/stores';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

/** A WeakRef holds its target until the task ends, and the optimising compiler may hold it a little longer. */
async function countAlive(refs: WeakRef<object>[]) {
  let alive = refs.length;
  for (let round = 0; alive && round < 20; round++) {
    await new Promise((resolve) => setTimeout(resolve, round * 10));
    collect();
    alive = refs.filter((ref) => ref.deref()).length;
  }
  return alive;
}

describe('a step', () => {
  const rows = Array.from({ length: 500 }, (_, n) => ({ id: `row ${n}`, n }));
  const shapes: Record<string, (list: typeof rows) => [slice: unknown, collection: object]> = {
    array: (list) => [list, list],
    record: (list) => twice(Object.fromEntries(list.map((row) => [row.id, row]))),
    map: (list) => twice(new Map(list.map((row) => [row.id, row]))),
    set: (list) => twice(new Set(list)),
    'nested array': (list) => [{ pages: [{ list }] }, list],
  };
  const twice = (collection: object): [object, object] => [collection, collection];

  it.each(Object.keys(shapes))('keeps no old or new %s alive', async (shape) => {
    const Store = signalStore(
      { protectedState: false },
      withState({ value: null as unknown }),
      withUndoRedo(),
    );
    const { store } = createStore(Store);
    const refs: WeakRef<object>[] = [];
    const show = (list: typeof rows) => {
      const [value, collection] = shapes[shape](list);
      refs.push(new WeakRef(collection));
      patchState(store, { value });
    };

    show([...rows]);
    store.clearHistory();
    show(rows.map((row) => (row.n === 250 ? { ...row, n: -1 } : row)));
    transaction(store, 'move', () => show([...rows.slice(1), rows[0]]));
    show(rows.slice(1, -1));
    show([...rows]);

    expect(await countAlive(refs.slice(0, -1))).toBe(0);
    expect(store.canUndo()).toBe(true);
  });
});

describe('a destroyed trackHistory', () => {
  it('is not kept alive by its stores or its injector', async () => {
    const { store, injector } = createStore(signalStore(withState({ n: 0 }), withReset()));
    const track = () => {
      const options = { injector };
      trackHistory([store], options).destroy();
      return new WeakRef(options);
    };
    expect(await countAlive([track(), track()])).toBe(0);
  });
});
