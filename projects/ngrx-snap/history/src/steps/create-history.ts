import { computed, DestroyRef, type Injector, signal, untracked } from '@angular/core';
import {
  SnapError,
  ɵafterQueued,
  type ɵFeedEntry,
  ɵinjectorOf,
  ɵisDestroyed,
  ɵonReset,
  ɵsubscribe,
  ɵtransactionOf,
} from 'ngrx-snap';
import { coveredKeys } from './coverage';
import type { HistoryMethods, HistoryOptions, HistoryProps } from '../models';
import { Recorder } from './recorder';
import { Stacks } from './stacks';

interface History {
  readonly props: HistoryProps;
  readonly methods: HistoryMethods;
  /** Begins to record changes of slices. All slices must be declared by then. */
  start(): void;
  destroy(): void;
}

/** Wires one pair of stacks to stores, until `destroy` is called or the injector is destroyed. */
export function createHistory(
  stores: readonly object[],
  options: HistoryOptions,
  injector: Injector,
): History {
  const { collections = [], maxStackSize = 100, groupWithin = 0 } = options;
  const version = signal(0);
  let changes = 0;
  const stacks = new Stacks(maxStackSize, () => version.set(++changes));
  const recorder = new Recorder(stacks, groupWithin);
  const teardowns: (() => void)[] = [];
  const covered = new Map<object, Set<PropertyKey>>();

  function follow(store: object): void {
    const onEntry = (entry: ɵFeedEntry): void => {
      const { origin, undoable } = entry.cause;
      if (origin !== 'user') return;
      if (entry.state !== entry.previous) {
        const keys = entry.keys.filter((key) => covered.get(store)?.has(key));
        if (keys.length) recorder.record(store, entry, keys);
      } else if (undoable && collections.includes(undoable.collection)) {
        recorder.record(store, entry, [], undoable);
      }
    };

    const unsubscribe = ɵsubscribe(store, onEntry, injector);
    const stopResets = ɵonReset(store, ({ whole, keys }) =>
      erase(() => (whole ? recorder.clear() : recorder.forget(store, keys))),
    );
    teardowns.push(unsubscribe, stopResets);

    const own = ɵinjectorOf(store);
    if (!own || own === injector) return;
    const leave = (): void => {
      unsubscribe();
      recorder.forget(store);
    };
    teardowns.push(own.get(DestroyRef).onDestroy(leave));
  }

  function move(undoing: boolean): void {
    if (stores.some(ɵtransactionOf)) {
      throw new SnapError('misuse', 'undo() and redo() cannot run in a transaction. Call them after it.');
    }
    recorder.close();
    untracked(() => stacks.move(undoing));
  }

  function destroy(): void {
    for (const teardown of teardowns.splice(0)) teardown();
    untracked(() => recorder.clear());
  }

  // Now, and not at the start, so that a step is there before any listener that could undo it is told.
  for (const store of stores) if (!ɵisDestroyed(store)) follow(store);
  teardowns.push(injector.get(DestroyRef).onDestroy(destroy));

  return {
    props: {
      canUndo: computed(() => (version(), stacks.past.length > 0)),
      canRedo: computed(() => (version(), stacks.future.length > 0)),
      undoLabel: computed(() => (version(), stacks.past.at(-1)?.label)),
      redoLabel: computed(() => (version(), stacks.future.at(-1)?.label)),
    },
    methods: {
      undo: () => move(true),
      redo: () => move(false),
      clearHistory: () => erase(() => recorder.clear()),
    },
    start(): void {
      for (const store of stores) covered.set(store, coveredKeys(store, options));
    },
    destroy,
  };
}

/** Erases steps now, and again once the changes that a listener made before this call have become steps too. */
function erase(steps: () => void): void {
  untracked(() => {
    steps();
    ɵafterQueued(steps);
  });
}
