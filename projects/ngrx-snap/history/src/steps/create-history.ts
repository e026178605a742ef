// Wires one pair of stacks to stores. `withUndoRedo` calls it for one store, and `trackHistory` for several.
import { computed, DestroyRef, type Injector, signal, untracked } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import {
  type FeedEntry,
  injectorOf,
  isDestroyed,
  onReset,
  readConfirmed,
  type Slices,
  subscribe,
  transactionOf,
  userDataOf,
} from 'ngrx-snap/internal';
import type { HistoryMethods, HistoryOptions, HistoryProps } from '../models';
import { coveredKeys } from './coverage';
import { Recorder } from './recorder';
import { Stacks } from './stacks';
import type { Direction } from './steps';

interface History {
  readonly props: HistoryProps;
  readonly methods: HistoryMethods;
  /** Begins to record changes of slices. All slices must be declared by then. */
  start(): void;
  destroy(): void;
}

/** The history lasts until `destroy` is called or the injector is destroyed. */
export function createHistory(
  stores: readonly object[],
  options: HistoryOptions,
  injector: Injector,
): History {
  const { collections = [], maxStackSize = 100, groupWithin = 0 } = options;
  const covered = new Map<object, Map<PropertyKey, number>>();
  /** The state of each store after its last patch. */
  const patched = new Map<object, Slices>();
  const stacks: Stacks = new Stacks(maxStackSize, covered, () => watchedStacks.set(stacks));
  // The stacks change in place, so each `set` has to count as a change.
  const watchedStacks = signal(stacks, { equal: () => false });
  const recorder = new Recorder(stacks, groupWithin);
  const teardowns: (() => void)[] = [];

  function follow(store: object): void {
    const onEntry = (entry: FeedEntry): void => {
      const { origin, undoable } = entry.cause;
      patched.set(store, entry.state);
      if (origin === 'history') return;
      if (origin !== 'user') return stacks.noteOthersChange(store, entry.keys);
      if (entry.state !== entry.previous) {
        const keys = entry.keys.filter((key) => covered.get(store)?.has(key));
        if (keys.length) recorder.record(store, entry, keys);
      } else if (undoable && collections.includes(undoable.collection)) {
        recorder.record(store, entry, [], undoable);
      }
    };

    // A listener that patches and then undoes must find its own step on top.
    const unsubscribe = subscribe(store, onEntry, injector, { atOnce: true });
    const stopResets = onReset(store, ({ whole, keys }) =>
      whole ? recorder.clear() : recorder.forget(store, keys),
    );
    teardowns.push(unsubscribe, stopResets);

    const own = injectorOf(store);
    if (!own || own === injector) return;
    const leave = (): void => {
      unsubscribe();
      recorder.forget(store);
    };
    teardowns.push(own.get(DestroyRef).onDestroy(leave));
  }

  /** A linked slice changes without a patch when it follows a signal outside its store. */
  function noteUnpatchedChanges(): void {
    for (const [store, state] of patched) {
      const keys = [...(covered.get(store)?.keys() ?? [])];
      const now = readConfirmed(store, keys);
      const changed = keys.filter((key) => !Object.is(now[key], state[key]));
      stacks.noteOthersChange(store, changed);
    }
  }

  function move(direction: Direction): void {
    if (stores.some(transactionOf)) {
      throw new SnapError('misuse', 'undo() and redo() cannot run in a transaction. Call them after it.');
    }
    // The last user's steps go with them, also if no effect has run since.
    for (const store of stores) userDataOf(store).sessions?.catchUp();
    noteUnpatchedChanges();
    recorder.close();
    untracked(() => stacks.move(direction));
  }

  function destroy(): void {
    for (const teardown of teardowns.splice(0)) teardown();
    untracked(() => recorder.clear());
  }

  for (const store of stores) if (!isDestroyed(store)) follow(store);
  teardowns.push(injector.get(DestroyRef).onDestroy(destroy));

  return {
    props: {
      canUndo: computed(() => watchedStacks().past.length > 0),
      canRedo: computed(() => watchedStacks().future.length > 0),
      undoLabel: computed(() => watchedStacks().past.at(-1)?.label),
      redoLabel: computed(() => watchedStacks().future.at(-1)?.label),
    },
    methods: {
      undo: () => move('undo'),
      redo: () => move('redo'),
      clearHistory: () => untracked(() => recorder.clear()),
    },
    start(): void {
      for (const store of stores)
        covered.set(store, new Map([...coveredKeys(store, options)].map((key) => [key, 0])));
    },
    destroy,
  };
}
