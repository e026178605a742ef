// Three users and a guest, in two tabs. Every value names its owner, as `<ann 7>`, so that any value which is sent,
// shown or stored can be checked against who the user is at that moment.
import { inject } from '@angular/core';
import { getState, patchState, withState } from '@ngrx/signals';
import fc from 'fast-check';
import { injectResetAll, injectUnsaved, SnapError, watchChanges, withReset } from 'ngrx-snap';
import { asyncMutation, asyncProcess, sharedProcess, withAsyncProcess } from 'ngrx-snap/async';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { SlowDisk } from '../../storage/spec/support';
import { flushMicrotasks } from '../support/promises';
import { openTab, type Tab } from '../support/tabs';
import { storeOf, waysToTell, withRows } from './support';

const USERS = ['ann', 'bob', 'cy', null];
const ownersIn = (value: unknown) =>
  [...(JSON.stringify(value) ?? '').matchAll(/<(\w+) /g)].map(([, name]) => name);

class ComparingDisk extends SlowDisk {
  override set(key: string, text: string, expected?: string | null) {
    return this.hold('set', () => {
      if (expected !== undefined && expected !== (this.texts.get(key) ?? null))
        throw new SnapError('conflict', 'The record has changed.');
      this.texts.set(key, text);
    });
  }
}

/** The disk and the server that both tabs use, and what has gone wrong so far. */
class World {
  readonly faults: string[] = [];
  readonly answers: (() => void)[] = [];
  readonly received = new Set<string>();
  readonly askedToClear = new Set<string>();
  readonly linesAdded: string[] = [];
  readonly disk = new ComparingDisk();
  readonly watchers = new Set<{ key: string; onChange: () => void }>();
  #count = 0;

  readonly provider = {
    get: (key: string) => this.disk.get(key),
    canCompare: () => true,
    set: async (key: string, text: string, expected?: string | null) => {
      this.check('stored', text, key.split(':')[0]);
      await this.disk.set(key, text, expected);
      this.#tell(key);
    },
    clear: async (key: string) => {
      if (!this.askedToClear.has(key.split(':')[0])) this.faults.push(`${key} was removed`);
      await this.disk.clear(key);
      this.#tell(key);
    },
    watch: (key: string, onChange: () => void) => {
      const watcher = { key, onChange };
      this.watchers.add(watcher);
      return () => this.watchers.delete(watcher);
    },
  };

  valueOf(user: string | null) {
    return `<${user ?? 'guest'} ${++this.#count}>`;
  }

  /** What a guest makes belongs to nobody, so it may go anywhere. */
  check(what: string, value: unknown, user: string | null) {
    const other = ownersIn(value).find((owner) => owner !== user && owner !== 'guest');
    if (other) this.faults.push(`A value of ${other} was ${what} as ${user}: ${JSON.stringify(value)}`);
  }

  /** A request with this user's credentials. */
  request<T>(user: string | null, text: string | undefined, answer: T) {
    this.check('sent', text, user);
    if (text) this.received.add(text);
    return new Promise<T>((resolve) => this.answers.push(() => resolve(answer)));
  }

  #tell(key: string) {
    for (const watcher of [...this.watchers]) if (watcher.key === key) watcher.onChange();
  }
}

/** One tab, with the stores of an app and what its user can do. */
function play(world: World, tab: Tab) {
  const value = () => world.valueOf(tab.user());
  const request = <T>(text: string | undefined, answer: T) => world.request(tab.user(), text, answer);
  const source = {
    getAll: () => request(undefined, [{ id: 1, text: value() }]),
    patch: (id: number, { text }: any) => request(text, { id, text }),
  };
  const withWrites = [
    withRows(source),
    withAsyncProcess(() => ({ save: asyncMutation({ run: (text: string) => request(text, text) }) })),
  ];
  const kept = (key: any) => withStorage<any>(key, MemoryStorageProvider);
  const cart = tab.create(storeOf(withState({ lines: [] }), kept('cart'), withReset()));
  const draft = tab.create(
    storeOf(
      withState({ id: 0, text: '' }),
      kept((store: any) => `draft-${store.id()}`),
    ),
  );
  const books = tab.create(storeOf(...withWrites, kept('books')));
  const onSuccess = (answer: string) => world.check('given to a hook', answer, tab.user());
  const PROFILE = sharedProcess(() =>
    asyncProcess({ run: () => request(undefined, value()), staleTime: Infinity, onSuccess }),
  );
  const profile = tab.inject(() => inject(PROFILE));
  const resetAll = tab.inject(injectResetAll);
  const writes: { text: string; run: any; looks: boolean; aborted?: boolean }[] = [];
  let dialog: any;

  // What arrives from a server or a disk is the present user's, whether an effect has run or not.
  for (const store of [cart, draft, books]) {
    tab.inject(() =>
      watchChanges<any>(store, ({ origin, label, keys, state }) => {
        const arrived = label?.endsWith('succeeded') || (origin === 'storage' && label?.endsWith('storage'));
        if (arrived)
          world.check(
            'shown',
            keys.map((key) => state[key]),
            tab.user(),
          );
      }),
    );
  }

  function write(store: any, choice: number) {
    const text = value();
    const run = choice % 2 ? store.save(text) : store.patchOne({ id: 1, text });
    const entry = { text, run, looks: choice > 1 };
    writes.push(entry);
    if (entry.looks) run.then(({ status }: any) => Object.assign(entry, { aborted: status === 'aborted' }));
  }

  const actions: Record<string, (choice: number) => unknown> = {
    switch: (choice) => tab.user.set(USERS[choice]),
    tick() {
      tab.tick();
      const shown = [cart, draft, books, dialog].map(
        (store) => store && [getState(store), store.save?.value()],
      );
      world.check('shown', [shown, profile.value()], tab.user());
    },
    logOut(choice) {
      const user = tab.user();
      if (!user) return;
      if (choice > 2) world.askedToClear.add(user);
      if (choice % 2) resetAll({ clearStorage: choice > 2 });
      tab.user.set(null);
    },
    addLine() {
      const line = value();
      if (tab.user()) world.linesAdded.push(line);
      patchState(cart, ({ lines }: any) => ({ lines: [...lines, line] }));
    },
    type: () => patchState(draft, { text: value() }),
    openDraft: (choice) => patchState(draft, choice % 2 ? { id: choice } : { id: choice, text: value() }),
    load: () => void books.getAll(),
    readProfile: () => void profile().then((outcome: any) => outcome.value && onSuccess(outcome.value)),
    write: (choice) => write(books, choice),
    writeInDialog(choice) {
      dialog ??= tab.create(storeOf(...withWrites, ...(choice % 2 ? [withReset()] : [])));
      write(dialog, choice);
      write(dialog, choice);
    },
    closeDialog() {
      dialog?.destroy();
      dialog = undefined;
    },
    giveUp: () =>
      writes
        .find(({ text, looks, aborted }) => looks && aborted === undefined && world.received.has(text))
        ?.run.abort(),
    answer: (choice) => world.answers.splice(choice % 2 ? 0 : -1, 1)[0]?.(),
    disk: () => world.disk.waiting.shift()?.run(),
    wait: () => jest.advanceTimersByTime(300),
  };
  return { actions, writes };
}

const ACTIONS =
  'switch switch tick logOut addLine addLine type openDraft load readProfile write writeInDialog closeDialog giveUp answer answer disk disk disk wait';
const step = fc.record({ tab: fc.nat(1), action: fc.constantFrom(...ACTIONS.split(' ')), choice: fc.nat(3) });

it.each(waysToTell)(
  "with %s, no value is sent, shown or stored as another's, and no write vanishes",
  async (_, providers) => {
    const property = fc.asyncProperty(fc.array(step, { maxLength: 70, size: 'max' }), async (script) => {
      const world = new World();
      const tabs = [
        await openTab({ providers, memory: world.provider }),
        await openTab({ providers, memory: world.provider }),
      ];
      const players = tabs.map((tab) => play(world, tab));
      try {
        for (const { tab, action, choice } of script) {
          players[tab].actions[action](choice);
          await flushMicrotasks();
        }
        for (let round = 0; round < 3 || world.answers.length || world.disk.waiting.length; round++) {
          for (const answer of world.answers.splice(0)) answer();
          await world.disk.finish();
          jest.advanceTimersByTime(300);
          await flushMicrotasks();
        }
        for (const { actions } of players) actions['tick'](0);
        expect(world.faults).toEqual([]);

        tabs.forEach((tab, index) => {
          const unsent = players[index].writes.filter(({ text }) => !world.received.has(text));
          const reported = tab.errors.map(({ code, message }) =>
            code === 'dropped' ? parseInt(message) : message,
          );
          expect(reported.reduce((sum, count) => sum + count, 0)).toBe(
            unsent.filter(({ looks }) => !looks).length,
          );
          expect(unsent.filter(({ looks, aborted }) => looks && !aborted)).toEqual([]);
          expect(tab.inject(injectUnsaved).count()).toBe(0);
        });
        for (const line of world.linesAdded) {
          const [owner] = ownersIn(line);
          if (!world.askedToClear.has(owner)) expect(world.disk.state(`${owner}:cart`).lines).toContain(line);
        }
      } finally {
        for (const tab of tabs) tab.app.destroy();
        localStorage.clear();
      }
    });
    await fc.assert(property, { numRuns: 150 });
  },
);
