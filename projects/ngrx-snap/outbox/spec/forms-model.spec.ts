// One user saves whole forms of a row while somebody else changes it, answers get lost and saves are refused and retried.
// The user types only in `a` and `b`, and the other person only in `x` and `y`, so nothing may conflict or be overwritten.
import fc from 'fast-check';
import { byVersion } from 'ngrx-snap/crud';
import { fakeSource } from 'ngrx-snap/testing';
import { Browser, settle, storeIn } from './browser';

const ACTIONS =
  'open patch patch update update small other other load lose refuse offline recover wait reload';
const script = fc.array(
  fc.record({ action: fc.constantFrom(...ACTIONS.split(' ')), second: fc.boolean(), value: fc.nat(2) }),
  { minLength: 8, maxLength: 20 },
);

function stampingServer() {
  const server: any = fakeSource([{ id: 1, a: 0, b: 0, x: 0, y: 0, savedAt: 0, version: 1 }], {
    version: 'version',
  });
  const { patch, update } = server;
  let time = 0;
  async function orLost(answer: Promise<unknown>) {
    const row = await answer;
    if (!server.losesAnswer) return row;
    server.losesAnswer = false;
    throw { status: 502 };
  }
  server.patch = (id, changes, call) => orLost(patch(id, { ...changes, savedAt: ++time }, call));
  server.update = (row, call) => orLost(update({ ...row, savedAt: ++time }, call));
  server.theirs = (changes) => {
    const [row] = server.rows;
    server.rows = [{ ...row, ...changes, savedAt: ++time, version: row.version + 1 }];
  };
  return server;
}

async function play(steps: { action: string; second: boolean; value: number }[]) {
  const browser = new Browser();
  const server = stampingServer();
  const expected = { a: 0, b: 0, x: 0, y: 0 };
  let page: any, store: any, form: any;

  async function load() {
    page?.kill();
    page = await browser.open();
    store = storeIn(page, server, { crud: { locking: byVersion<any>('version') }, stored: true });
    await Promise.all([store.getAll(), settle(1000)]);
    [form] = store.entities();
  }
  function changeTheirs(changes: object) {
    server.theirs(changes);
    Object.assign(expected, changes);
  }
  async function recover() {
    await browser.comeOnline();
    await settle(200_000);
  }
  /** The server refuses the save when nobody waits for it any more, and the user hands the same form in again. */
  async function refuseAndRetry(changes: object, theirChanges: object) {
    await recover();
    for (const status of [503, 422]) server.failNext('update', { status });
    await store.updateOne({ ...form, ...changes });
    await recover();
    changeTheirs(theirChanges);
    await store.outbox.retry(store.outbox.failed()[0].id, { ...form, ...changes });
  }

  await load();
  for (const { action, second, value } of steps) {
    const [mine, theirs] = second ? [{ b: value }, { y: value }] : [{ a: value }, { x: value }];
    if (['patch', 'update', 'small', 'refuse'].includes(action)) form = { ...form, ...mine };

    if (action === 'open') [form] = store.entities();
    else if (action === 'patch') store.patchOne(form);
    else if (action === 'update') store.updateOne(form);
    else if (action === 'small') store.patchOne({ id: 1, ...mine });
    else if (action === 'other') changeTheirs(theirs);
    else if (action === 'refuse') await refuseAndRetry(mine, theirs);
    else if (action === 'load') store.getAll();
    else if (action === 'lose') server.losesAnswer = true;
    else if (action === 'offline') browser.network = 'offline';
    else if (action === 'recover') await recover();
    else if (action === 'wait') await settle(1500);
    else await settle(1000).then(load);

    Object.assign(expected, { a: form.a, b: form.b });
    await settle(10);
  }

  await recover();
  expect([server.rows[0], store.outbox.failed(), store.outbox.waiting()]).toMatchObject([expected, [], []]);
  page.app.destroy();
  jest.clearAllTimers();
}

it(
  'a form saves what the user has typed and nothing else',
  () => fc.assert(fc.asyncProperty(script, play), { numRuns: 100 }),
  120_000,
);
