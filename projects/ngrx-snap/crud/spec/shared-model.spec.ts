// Stores that share a server, which carries out and answers each call late, out of order, or loses the answer.
import { patchState } from '@ngrx/signals';
import { removeEntity, setEntity } from '@ngrx/signals/entities';
import fc from 'fast-check';
import { provideAsyncDefaults } from 'ngrx-snap/async';
import { byVersion } from 'ngrx-snap/crud';
import { withFrozenState } from 'ngrx-snap/guards';
import { withStorage } from 'ngrx-snap/storage';
import { Disk } from '../../storage/spec/support';
import { SharedServer } from './shared-server';
import { setUp } from './support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const NETWORK = 'process process process process deliver deliver deliver deliver lose';
const scriptOf = (actions: string) =>
  fc.array(fc.record({ action: fc.constantFrom(...`${actions} ${NETWORK}`.split(' ')), pick: fc.nat(50) }), {
    minLength: 10,
    maxLength: 70,
    size: 'max',
  });
const notes = (count: number) =>
  Array.from({ length: count }, (_, index) => ({ id: index + 1, a: 0, b: 0, version: 1 }));
const byId = (rows: readonly any[]) => [...rows].sort((a, b) => a.id - b.id);
const settle = () => jest.advanceTimersByTimeAsync(1);

/** The server, the stores on it, and the steps that all three tests take. */
function world(rows: object[], options?: object) {
  const server = new SharedServer(rows, options);
  const stores: (() => void)[] = [];
  const seen = { lost: 0, conflicts: 0 };
  let serial = 0;
  const look = (run: any) => run.then(({ error }: any) => error?.code === 'conflict' && seen.conflicts++);
  const idAt = (store: any, pick: number) => store.ids()[pick % store.ids().length];

  return {
    server,
    seen,
    /** A value that nobody else writes. */
    unique: () => ++serial,
    look,
    idAt,
    open(client: string, { providers = [], after = [], ...crud }: any = {}) {
      const { store, destroy } = setUp({
        source: () => server.sourceFor(client),
        locking: byVersion('version'),
        providers: [provideAsyncDefaults({ writes: { retry: { count: 99, delay: () => 0 } } }), ...providers],
        after: [...after, withFrozenState()],
        ...crud,
      });
      stores.push(destroy);
      return store;
    },
    async step(store: any, action: string, pick: number, draft = {}) {
      const id = idAt(store, pick);
      const among = (processed: boolean) => {
        const calls = server.calls.filter(({ result }) => !!result === processed);
        return calls[pick % calls.length];
      };
      if (action === 'process') await among(false)?.process();
      if (action === 'deliver') among(true)?.deliver();
      if (action === 'lose' && among(true) && !among(true).name.startsWith('get')) {
        seen.lost++;
        among(true).deliver(true);
      }
      if (action === 'create') look(store.createOne({ a: ++serial, b: 0, ...draft }));
      if (action === 'load') store.getAll({ keepPages: true });
      if (id === undefined) return;
      if (action === 'patch') look(store.patchOne({ id, [pick % 2 ? 'a' : 'b']: ++serial }));
      if (action === 'update')
        look(store.updateOne({ ...store.entityMap()[id], [pick % 2 ? 'a' : 'b']: ++serial }));
      if (action === 'delete') look(store.deleteOne(id));
      if (action === 'getOne') store.getOne(id);
    },
    async drain(afterEach = () => undefined as unknown) {
      await settle();
      while (server.calls.length) {
        const [call] = server.calls;
        await call.process();
        call.deliver();
        await settle();
        afterEach();
      }
    },
    close: () => stores.forEach((destroy) => destroy()),
  };
}

it('scrolling shows each row once, whatever is created, deleted and read on the way', async () => {
  const options = fc.record({
    paging: fc.constantFrom('page', 'cursor'),
    maxPageSize: fc.constantFrom(2, 9),
    newestFirst: fc.boolean(),
  });
  const script = scriptOf('create delete delete patch more more more load far');

  await fc.assert(
    fc.asyncProperty(options, script, async ({ newestFirst, ...fake }, steps) => {
      const { server, open, step, drain, close } = world(notes(14), fake);
      const store = open('me', {
        pageSize: 3,
        ...(newestFirst && { sort: { field: 'id', direction: 'desc' }, insert: 'start' }),
      });
      store.getAll();
      await drain();
      for (const { action, pick } of steps) {
        if (action === 'more') store.loadMore();
        else if (action === 'far') store.getOne(1 + (pick % 14));
        else await step(store, action, pick);
        await settle();
        expect(new Set(store.ids()).size).toBe(store.ids().length);
      }
      await drain();
      for (let calls = 0; store.hasNextPage() && calls < 50; calls++) {
        store.loadMore();
        await drain();
      }
      expect([byId(store.entities()), store.hasNextPage()]).toEqual([byId(server.fake.rows), false]);
      close();
    }),
    { numRuns: 150 },
  );
});

it('with pushes and a second user, the store ends as the server, and overwrites nothing that it has not shown', async () => {
  const total = { lost: 0, conflicts: 0 };
  const script = scriptOf('create child patch patch update delete getOne load push push theirs theirs');

  await fc.assert(
    fc.asyncProperty(script, async (steps) => {
      const { server, seen, open, step, drain, close, idAt, unique } = world(notes(3));
      const store = open('me', { references: () => ({ parentId: 'self' }) });
      const other = open('other');
      const shown = new Set<unknown>([0]);
      let pushed = 0;
      const push = () => {
        const { id, after } = server.changes[pushed++];
        patchState(store, (after ? setEntity(after) : removeEntity(id)) as any);
      };
      store.getAll();
      other.getAll();
      await drain();

      /** For each value that this store writes, what it had shown by then. */
      const shownBefore = new Map<number, Set<unknown>>();
      for (const { action, pick } of steps) {
        for (const { a, b } of store.entities()) shown.add(a).add(b);
        shownBefore.set(unique() + 1, new Set(shown));
        if (action === 'push' && pushed < server.changes.length) push();
        else if (action === 'theirs')
          await step(other, ['patch', 'patch', 'create', 'delete', 'load'][pick % 5], pick);
        else if (action === 'child') await step(store, 'create', pick, { parentId: idAt(store, pick) });
        else await step(store, action, pick);
        await settle();
      }
      await drain();
      while (pushed < server.changes.length) push();

      expect(byId(store.entities())).toEqual(byId(server.fake.rows));
      expect(server.changes.filter(({ after }) => after?.parentId < 0)).toEqual([]);
      const created = server.changes.filter(({ before }) => !before).map(({ after }) => after.a);
      expect(new Set(created).size).toBe(created.length);

      const theirValues = server.changes.flatMap(({ client, before, after }) =>
        client === 'other' && after
          ? ['a', 'b'].filter((key) => before?.[key] !== after[key]).map((key) => after[key])
          : [],
      );
      for (const { client, before, after } of server.changes) {
        if (client !== 'me' || !before) continue;
        const overwritten = ['a', 'b'].filter(
          (key) => before[key] !== after?.[key] && theirValues.includes(before[key]),
        );
        for (const key of overwritten)
          expect((after ? shownBefore.get(after[key]) : shown) ?? []).toContain(before[key]);
      }
      total.lost += seen.lost;
      total.conflicts += seen.conflicts;
      close();
    }),
    { numRuns: 200 },
  );
  // The scripts are worth something only if they reach the hard cases.
  for (const count of Object.values(total)) expect(count).toBeGreaterThan(15);
});

it('two tabs on the same stored rows end as the server', async () => {
  const script = scriptOf('create patch patch delete getOne load tab tab');

  await fc.assert(
    fc.asyncProperty(script, async (steps) => {
      const { server, open, step, drain, close } = world(notes(3));
      const watchers = new Set<() => void>();
      const disk = Object.assign(new Disk(), {
        watch: (_: string, onChange: () => void) => (watchers.add(onChange), () => undefined),
      });
      const tabs = ['first', 'second'].map((name) =>
        open(name, { providers: [{ provide: Disk, useValue: disk }], after: [withStorage('notes', Disk)] }),
      );
      const save = (store: any) => {
        void store.saveToStorage();
        for (const onChange of watchers) onChange();
      };
      tabs[0].getAll();
      await drain();
      save(tabs[0]);

      for (const { action, pick } of steps) {
        if (action === 'tab') tabs.reverse();
        else await step(tabs[0], action, pick);
        await settle();
        tabs.forEach(save);
      }
      await drain(() => tabs.forEach(save));
      expect(tabs.map((store) => byId(store.entities()))).toEqual(Array(2).fill(byId(server.fake.rows)));
      close();
    }),
    { numRuns: 100 },
  );
});
