// The signals and methods of a process and of each of its keys. `createProcess` makes one for each process.
import { computed, type Resource, signal, untracked, type WritableSignal } from '@angular/core';
import { type Entry, IDLE, type Snapshot } from '../cache/entry';
import { type CallRequest, NO_KEY } from '../calls/request';
import type { ProcessView } from '../models';
import type { ProcessEngine } from '../process/process-engine';
import { toResource } from './to-resource';
import { WeakValues } from './weak-values';

export type AnyView = ProcessView<unknown, unknown>;

/** The signals of a view read through its cell, so the cell lives for as long as anyone holds or watches one. */
interface Cell {
  readonly view: AnyView;
  /** The signals look at the entry when they are read. This tells them to look again. */
  readonly changed: WritableSignal<void>;
  /** What has the value on show, with `keepPrevious`. */
  kept: Snapshot;
}

/** A key's signals are created on its first `select`. */
export class ProcessViews {
  readonly root: Cell;
  readonly #engine: ProcessEngine;
  readonly #invalidate: (only?: Entry) => void;
  readonly #cells = new WeakValues<Cell>();

  constructor(engine: ProcessEngine, invalidate: (only?: Entry) => void) {
    this.#engine = engine;
    this.#invalidate = invalidate;
    this.root = this.#createCell();
  }

  select(userKey: unknown): AnyView {
    const { cache, settings } = this.#engine;
    const key = cache.keyOf(userKey);
    let cell = this.#cells.get(key);
    if (!cell) {
      const request = settings.key === true ? { key, params: userKey, id: key } : undefined;
      cell = this.#createCell(key, request);
      this.#cells.set(key, cell);
    }
    return cell.view;
  }

  /** Call it outside a reactive context. */
  update({ key }: Entry): void {
    const cell = this.#cells.get(key);
    this.#wake(this.root, undefined);
    if (cell) this.#wake(cell, key);
  }

  #wake(cell: Cell, key: unknown): void {
    if (this.#engine.settings.keepPrevious) {
      const snapshot = this.#snapshotOf(key);
      if (snapshot.status !== 'loading' || snapshot.value) cell.kept = snapshot;
    }
    cell.changed.set();
  }

  /** Here and elsewhere, no `key` means the process itself. */
  #entryOf(key: unknown): Entry | undefined {
    const { cache } = this.#engine;
    return key === undefined ? cache.current : cache.entries.get(key);
  }

  #snapshotOf(key: unknown): Snapshot {
    return this.#entryOf(key)?.snapshot() ?? IDLE;
  }

  #createCell(key?: unknown, request?: CallRequest): Cell {
    const engine = this.#engine;
    const { cache, settings } = engine;
    const snapshot = (): Snapshot => {
      cell.changed();
      return this.#snapshotOf(key);
    };
    const held = (): Snapshot => {
      const now = snapshot();
      return settings.keepPrevious ? cell.kept : now;
    };
    const forThisView = (action: (only?: Entry) => void) => (): void => {
      const entry = this.#entryOf(key);
      if (key === undefined) untracked(action);
      else if (entry) untracked(() => action(entry));
    };
    let resource: Resource<unknown> | undefined;

    const cell: Cell = {
      changed: signal<void>(undefined, { equal: () => false }),
      kept: this.#snapshotOf(key),
      // Each signal is a `computed` of its own, so that a reader of one is not woken by a change to another.
      view: {
        status: computed(() => snapshot().status),
        value: computed(() => held().value),
        error: computed(() => snapshot().error),
        isLoading: computed(() => {
          cell.changed();
          return !!(key === undefined ? cache : cache.entries.get(key))?.loading;
        }),
        hasValue: computed(() => held().value !== undefined),
        params: computed(() => snapshot().request?.params),
        updatedAt: computed(() => held().updatedAt),
        progress: computed(() => {
          cell.changed();
          return this.#entryOf(key)
            ?.calls.filter((call) => call.progress)
            .pop()?.progress;
        }),
        reload: () => untracked(() => engine.reload(this.#entryOf(key))),
        set: (value) => untracked(() => engine.set(key ?? cache.current?.key ?? NO_KEY, value, request)),
        invalidate: forThisView(this.#invalidate),
        abort: forThisView((only) => engine.abort(only)),
        reset: forThisView((only) => engine.reset(only)),
        asResource: () => {
          resource ??= toResource(cell.view);
          return resource;
        },
      },
    };
    // `withMirror` copies the signals that it can list, which are to be those of `ProcessSignals`.
    Object.defineProperty(cell.view, 'progress', { enumerable: false });
    return cell;
  }
}
