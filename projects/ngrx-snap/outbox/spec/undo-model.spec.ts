// A user edits one row, undoes and redoes while the connection comes and goes. The server rounds every number, so it
// holds no value as it was written. A plain stack of steps says what the row must be.
import fc from 'fast-check';
import { byVersion } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { settle, shop } from './browser';

const ACTIONS = 'edit edit edit undo undo undo undo redo redo slow down offline recover recover other reload';
const script = fc.array(
  fc.record({ action: fc.constantFrom(...ACTIONS.split(' ')), field: fc.constantFrom('a', 'a', 'b', 'new') }),
  { minLength: 6, maxLength: 16 },
);

const rounded = ({ version: _, ...row }: any) =>
  Object.fromEntries(Object.entries(row).map(([key, value]) => [key, Math.round(value as number)]));

async function play(steps: { action: string; field: string }[], options: object) {
  const context = await shop({
    more: [withUndoRedo({ collections: [''] } as any)],
    stored: true,
    ...options,
  });
  const { browser, server, open } = context;
  let { store, page } = context;
  const { patch, update } = server as any;
  let delay = 0;
  const slowly = async (answer: Promise<unknown>) => {
    const row = await answer;
    await new Promise((resolve) => setTimeout(resolve, delay));
    return row;
  };
  const kept = (fields: any) => ({ ...fields, ...rounded(fields) });
  server.patch = (id, changes, call) => slowly(patch(id, kept(changes), call)) as any;
  server.update = (row, call) => slowly(update(kept(row), call)) as any;
  server.rows = [{ id: 1, a: 1, b: 2, version: 1 }];
  await store.getAll();

  const row: Record<string, number | undefined> = { id: 1, a: 1, b: 2 };
  type Step = { field: string; from?: number; to?: number };
  let [past, future]: Step[][] = [[], []];
  function move(source: Step[], target: Step[]) {
    const step = source.pop();
    if (!step) return;
    const isOurs = row[step.field] === step.to;
    if (isOurs) row[step.field] = step.from;
    target.push(isOurs ? { ...step, from: step.to, to: step.from } : { ...step, to: NaN });
  }
  async function recover() {
    delay = 0;
    await browser.comeOnline();
    await settle(120_000);
  }

  for (const [index, { action, field }] of steps.entries()) {
    const value = 10 + index;
    if (action === 'edit') {
      store.patchOne({ id: 1, [field]: value + 0.25 });
      past.push({ field, from: row[field], to: value });
      [row[field], future] = [value, []];
    } else if (action === 'undo') {
      store.undo();
      move(past, future);
    } else if (action === 'redo') {
      store.redo();
      move(future, past);
    } else if (action === 'other') {
      await recover();
      await patch(1, { [field]: value }, {});
      await store.getAll();
      row[field] = value;
    } else if (action === 'reload') {
      page.kill();
      ({ store, page } = await open());
      [past, future] = [[], []];
    } else if (action === 'recover') await recover();
    else if (action === 'slow') delay = 5000;
    else browser.network = action as 'down' | 'offline';
    await settle(action === 'edit' ? 10 : 600);
    expect(rounded(store.entities()[0])).toEqual(row);
  }

  await recover();
  const { version: _, ...held } = server.rows[0];
  expect([held, store.entities(), store.outbox.failed(), browser.waitingKeys]).toEqual([
    row,
    server.rows,
    [],
    [],
  ]);
  page.app.destroy();
  jest.clearAllTimers();
}

it.each([
  ['without locking', {}],
  ['with locking', { fake: { version: 'version' }, crud: { locking: byVersion('version') } }],
])(
  'undo and redo end with the same row in the store and on a server that rounds, %s',
  (_, options) =>
    fc.assert(
      fc.asyncProperty(script, (steps) => play(steps, options)),
      { numRuns: 100 },
    ),
  120_000,
);
