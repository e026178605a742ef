// Two tabs and two users write while the connection comes and goes. Each script is played again and again, with the
// page killed one step later each time: before and after each read, write and removal of storage, and each request.
import fc from 'fast-check';
import { fakeSource } from 'ngrx-snap/testing';
import { Browser, type Page, settle, storeIn } from './browser';

const ACTIONS = 'create create child edit edit edit delete network network lose refuse discard switch wait';
const scriptOf = (actions: string, length: { minLength: number; maxLength: number }) =>
  fc.array(
    fc.record({ action: fc.constantFrom(...actions.split(' ')), tab: fc.nat(1), pick: fc.nat(5) }),
    length,
  );
const script = scriptOf(ACTIONS, { minLength: 5, maxLength: 10 });

/** Plays the script, and kills the page that takes step number `fatal`. Returns how many steps there were. */
async function play(
  steps: { action: string; tab: number; pick: number }[],
  idempotent: boolean,
  fatal: number,
  features = {},
) {
  const browser = new Browser(features);
  const server = fakeSource<any>([{ id: 1 }], { idempotent });
  /** Each write has a mark of its own, such as `ann7`: a field that it sets. */
  const queued = new Set<string>();
  const givenUp = new Set<string>();
  const deleted = new Set<unknown>();
  const marksIn = (value: unknown) => JSON.stringify(value ?? '').match(/(ann|bob)\d+/g) ?? [];
  const rowOf = new Map<string, unknown>();
  let [count, serial] = [0, 0];

  async function open(user: string) {
    const page = await browser.open({ user });
    const store = storeIn(page, server, { stored: true, crud: { references: () => ({ parentId: 'self' }) } });
    store.getAll();
    return { page, store };
  }
  const tabs = [await open('ann'), await open('ann')];
  await settle();
  browser.onStep = (page: Page) => ++count === fatal && page.kill();
  const strangers: string[] = [];
  browser.onRequest = (page, _, args) =>
    strangers.push(...marksIn(args.slice(0, -1)).filter((mark) => !mark.startsWith(page.user()!)));
  async function reopenDead() {
    for (const [index, { page }] of tabs.entries()) if (page.isDead) tabs[index] = await open(page.user()!);
    await settle();
  }

  for (const { action, tab, pick } of steps) {
    const { page, store } = tabs[tab];
    const mark = `${page.user()}${++serial}`;
    const row = store.entities()[pick % store.entities().length];
    const note = ({ queued: isQueued }: any) => isQueued && !page.isDead && queued.add(mark);
    const nameOf = (fields: any) => marksIn(fields?.name)[0] ?? 1;

    if (action === 'create' || action === 'child') {
      rowOf.set(mark, mark);
      store.createOne({ name: mark, ...(action === 'child' && row && { parentId: row.id }) }).then(note);
    } else if (action === 'edit' && row) {
      rowOf.set(mark, nameOf(row));
      store.patchOne({ id: row.id, [mark]: true }).then(note);
    } else if (action === 'delete' && row) {
      deleted.add(nameOf(row));
      store.deleteOne(row.id).then(() => undefined);
    } else if (action === 'discard') {
      const all = () => [...store.outbox.waiting(), ...store.outbox.failed()];
      const before = all();
      if (before.length) store.outbox.discard(before[pick % before.length].id);
      const left = marksIn(all());
      for (const one of marksIn(before)) if (!left.includes(one)) givenUp.add(one);
    }
    if (action === 'network') browser.network = (['up', 'offline', 'down'] as const)[pick % 3];
    if (action === 'flush') await store.outbox.flush();
    if (action === 'lose') server.loseNextAnswer(pick % 2 ? 'create' : 'patch');
    if (action === 'refuse') server.failNext(pick % 2 ? 'create' : 'patch', { status: 422 });
    if (action === 'switch') page.become(page.user() === 'ann' ? 'bob' : 'ann');
    await settle(action === 'wait' ? 2000 : 1);
    await reopenDead();
  }

  const failed: string[] = [];
  for (const [index, user] of ['ann', 'bob'].entries()) tabs[index].page.become(user);
  for (let round = 0; round < 4; round++) {
    await browser.comeOnline();
    await settle(2000);
    await reopenDead();
  }
  browser.onStep = () => undefined;
  await browser.comeOnline();
  for (const { store } of tabs) {
    failed.push(...marksIn(store.outbox.failed()));
    expect(store.outbox.waiting()).toEqual([]);
  }

  const onServer = marksIn(server.rows);
  expect([strangers, onServer.length, server.rows.filter(({ parentId }) => !((parentId ?? 1) > 0))]).toEqual([
    [],
    new Set(onServer).size,
    [],
  ]);
  const accountedFor = (mark: string) =>
    onServer.includes(mark) || failed.includes(mark) || givenUp.has(mark) || deleted.has(rowOf.get(mark));
  expect([...queued].filter((mark) => !accountedFor(mark))).toEqual([]);
  for (const { page } of tabs) page.app.destroy();
  jest.clearAllTimers();
  return {
    steps: count,
    queued: queued.size,
    savedAndFailed: failed.filter((mark) => onServer.includes(mark)),
  };
}

it('every queued write ends on the server once, or in failed(), or was given up, wherever the page dies', async () => {
  const seen = { kills: 0, queued: 0 };
  await fc.assert(
    fc.asyncProperty(script, fc.boolean(), async (steps, idempotent) => {
      const offline = [{ action: 'network', tab: 0, pick: 1 }, ...steps];
      const whole = await play(offline, idempotent, 0);
      for (let fatal = 1; fatal <= whole.steps; fatal++) await play(offline, idempotent, fatal);
      seen.kills += whole.steps;
      seen.queued += whole.queued;
    }),
    { numRuns: 6, endOnFailure: true },
  );
  // The scripts are worth something only if they reach the hard cases.
  expect([seen.kills > 300, seen.queued > 10]).toEqual([true, true]);
}, 600_000);

describe.each([
  ['hear nothing of each other', { messages: false }],
  ['hear of each other late', { lag: 5 }],
])('the same holds for tabs that %s, and merge what they know', (_, features) => {
  const playOffline = async (steps) => {
    const { savedAndFailed } = await play(
      [{ action: 'network', tab: 0, pick: 1 }, ...steps],
      true,
      0,
      features,
    );
    expect(savedAndFailed).toEqual([]);
  };
  /** A step is written as its action, its tab and its pick. */
  const parse = (text: string) =>
    text.split(' ').map((step) => ({ action: step.slice(0, -2), tab: +step.at(-2)!, pick: +step.at(-1)! }));

  it.each([
    [
      'a write comes to stand between merged ones',
      'edit00 edit10 edit02 edit14 edit10 edit10 wait15 edit04 create03 edit01 flush13',
    ],
    [
      'a merged write stands ahead of the one that carries it',
      'edit03 edit10 create05 edit12 wait12 flush12 wait02 edit10 child01',
    ],
    [
      'one edits a new row that the other has sent',
      'edit05 network13 wait04 network14 flush00 wait05 edit13 child00 child10 network10 edit01 flush13 edit03 edit03',
    ],
  ])('when %s', (_, steps) => playOffline(parse(steps)));

  it('in any order of edits', () => {
    const actions = 'create child edit edit edit edit flush flush wait network';
    return fc.assert(fc.asyncProperty(scriptOf(actions, { minLength: 8, maxLength: 16 }), playOffline), {
      numRuns: 50,
    });
  }, 120_000);
});
