import { signalStore, type } from '@ngrx/signals';
import fc from 'fast-check';
import { withCrud } from 'ngrx-snap/crud';
import { withFrozenState } from 'ngrx-snap/guards';
import { setImmediate as settled } from 'node:timers/promises';
import { createStore } from '../../spec/support/stores';
import { type Kind, ModelServer, type Note, type Request } from './model-server';

/** What the store should show, worked out the slow and obvious way. Rows go by their tags, which never change. */
class Expectation {
  confirmed = new Map<string, Note>();
  pending: { tag: string; kind: Kind; apply: (note: Note | undefined) => Note | undefined }[] = [];
  /** The rows with a write that was confirmed after the newest list was requested. */
  newerThanList = new Set<string>();

  view() {
    const notes = new Map<string, Note | undefined>(this.confirmed);
    for (const { tag, apply } of this.pending) notes.set(tag, apply(notes.get(tag)));
    return [...notes.values()].filter((note) => !!note);
  }

  answer(tag: string, note: Note | undefined, failed: boolean) {
    const [write] = this.pending.splice(
      this.pending.findIndex((other) => other.tag === tag),
      1,
    );
    if (failed) {
      if (write.kind === 'create') this.pending = this.pending.filter((other) => other.tag !== tag);
      return;
    }
    if (note) this.confirmed.set(tag, note);
    else this.confirmed.delete(tag);
    this.newerThanList.add(tag);
  }

  list(notes: Note[]) {
    const creating = (tag: string) =>
      this.pending.some((write) => write.tag === tag && write.kind === 'create');
    this.confirmed = new Map([
      ...notes
        .filter(({ tag }) => !this.newerThanList.has(tag) && !creating(tag))
        .map((note) => [note.tag, note] as const),
      ...[...this.confirmed].filter(([tag]) => this.newerThanList.has(tag)),
    ]);
  }
}

/** Times of deletion differ between client and server, and only the store knows its temporary ids. */
const comparable = (notes: readonly Note[], hasRealId: (tag: string) => boolean) =>
  notes
    .map(
      ({ tag, id, a, b, deletedAt }) =>
        `${tag}: id ${hasRealId(tag) && id}, a ${a}, b ${b}, deleted ${!!deletedAt}`,
    )
    .sort()
    .join('\n');

/** Jest's `expect` would take most of the time of 40,000 steps. */
function assertSame(actual: unknown, expected: unknown) {
  if (actual !== expected) expect(actual).toBe(expected);
}

const KINDS = ['create', 'create', 'patch', 'patch', 'update', 'delete', 'restore', 'destroy'] as const;
const ACTIONS = [
  ...KINDS,
  'load',
  'load',
  'other user',
  ...Array(7).fill('process'),
  'fail',
  ...Array(7).fill('deliver'),
];

const schedule = fc.record({
  soft: fc.boolean(),
  bulk: fc.boolean(),
  terse: fc.boolean(),
  steps: fc.array(
    fc.record({ action: fc.constantFrom(...ACTIONS), pick: fc.nat(30), count: fc.constantFrom(1, 1, 2, 3) }),
    { minLength: 10, maxLength: 80, size: 'max' },
  ),
});

it('shows the confirmed rows plus the pending writes, whatever the server delays, reorders or fails', async () => {
  const seen = { failures: 0, staleLists: 0, earlyRows: 0, temporaryCalls: 0 };

  await fc.assert(
    fc.asyncProperty(schedule, async ({ soft, bulk, terse, steps }) => {
      const server = new ModelServer({ bulk, terse });
      const { store, destroy } = createStore<any>(
        signalStore(
          withCrud({
            entity: type<Note>(),
            source: () => server.source,
            softDelete: soft ? 'deletedAt' : undefined,
          }),
          withFrozenState(),
        ),
      );
      const expected = new Expectation();
      const runs: Promise<unknown>[] = [];
      const keys = new Map<string, unknown>();
      let serial = 0;

      function write(kind: Kind, pick: number, count: number) {
        const mine: Note[] = store.entities().filter(({ tag }: Note) => !tag.startsWith('other'));
        const targets =
          kind === 'create' ? Array(count).fill(undefined) : mine.slice(pick % mine.length).slice(0, count);
        if (!targets.length || (kind === 'restore' && !soft)) return;

        const inputs = targets.map((note: Note) => {
          const tag = note?.tag ?? `new ${++serial}`;
          const changes = { [pick % 2 ? 'a' : 'b']: ++serial };
          const edit = (fields: object) => (old?: Note) => old && { ...old, ...fields };
          const [input, apply] = {
            create: [{ tag }, () => ({ tag })],
            patch: [{ id: note?.id, ...changes }, edit(changes)],
            update: [
              { id: note?.id, tag, ...changes },
              (old?: Note) => old && { id: old.id, tag, ...changes },
            ],
            delete: [note?.id, soft ? edit({ deletedAt: 'now' }) : () => undefined],
            restore: [note?.id, edit({ deletedAt: null })],
            destroy: [note?.id, () => undefined],
          }[kind] as [unknown, any];
          expected.pending.push({ tag, kind, apply });
          if (note && !expected.confirmed.has(tag)) seen.temporaryCalls++;
          return input;
        });
        runs.push(
          (count > 1 ? store[`${kind}Many`](inputs) : store[`${kind}One`](inputs[0])).then(() => undefined),
        );
      }

      function load() {
        expected.newerThanList.clear();
        runs.push(store.getAll());
      }

      function deliver(request: Request) {
        server.deliver(request);
        const { kind, tags, notes = [], failed, abortSignal } = request;
        if (failed) seen.failures++;
        if (kind !== 'list') return tags.forEach((tag, index) => expected.answer(tag, notes[index], failed));
        if (failed || abortSignal.aborted) return;

        if (expected.newerThanList.size) seen.staleLists++;
        if (
          expected.pending.some(
            ({ kind, tag }) => kind === 'create' && notes.some((note) => note!.tag === tag),
          )
        )
          seen.earlyRows++;
        expected.list(notes as Note[]);
      }

      async function check() {
        await settled();
        const isReal = (tag: string) => expected.confirmed.has(tag);
        assertSame(comparable(store.entities(), isReal), comparable(expected.view(), isReal));
        assertSame(store.isSaving(), expected.pending.length > 0);
        assertSame(server.complaints[0], undefined);
        for (const note of store.entities().filter(({ tag }: Note) => !tag.startsWith('other'))) {
          if (!keys.has(note.tag)) keys.set(note.tag, store.trackKey(note));
          assertSame(store.trackKey(note), keys.get(note.tag));
        }
      }

      async function drain() {
        while (server.requests.length) {
          deliver(server.process(server.requests[0]));
          await check();
        }
      }

      load();
      await drain();
      for (const { action, pick, count } of steps) {
        const among = (processed: boolean) => {
          const requests = server.requests.filter((request) => !!request.notes === processed);
          return requests[pick % requests.length];
        };
        if (action === 'load') load();
        else if (action === 'other user') server.meddle(pick);
        else if (action === 'deliver') [among(true)].filter(Boolean).forEach(deliver);
        else if (action === 'process' || action === 'fail')
          [among(false)].filter(Boolean).forEach((request) => server.process(request, action === 'fail'));
        else write(action, pick, count);
        await check();
      }
      await drain();
      await Promise.all(runs);

      const mine = (notes: readonly Note[]) =>
        comparable(
          notes.filter(({ tag }) => !tag.startsWith('other')),
          () => true,
        );
      expect(mine(store.entities())).toEqual(mine(server.notes));
      destroy();
    }),
    { numRuns: 1000 },
  );

  // The schedules are worth something only if they reach the hard cases.
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(50);
}, 600_000);
