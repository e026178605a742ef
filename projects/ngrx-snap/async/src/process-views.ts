import { type Resource, signal, untracked, type WritableSignal } from '@angular/core';
import { type Entry, IDLE, type Request } from './entry';
import type { ProcessView } from './models';
import { NO_KEY } from './process-cache';
import type { ProcessEngine } from './process-engine';
import { processSignals, type Shown, toResource } from './process-signals';
import { WeakValues } from './weak-values';

export type AnyView = ProcessView<unknown, unknown>;

/** The signals of a view read through its cell, so the cell lives for as long as anyone holds or watches one. */
interface Cell {
  readonly shown: WritableSignal<Shown>;
  readonly view: AnyView;
}

/** The members of a process and of its keys. A key that nobody has selected has no signals. */
export class ProcessViews {
  readonly root: Cell;
  private readonly cells = new WeakValues<Cell>();

  constructor(
    private readonly engine: ProcessEngine,
    private readonly invalidate: (only?: Entry) => void,
  ) {
    this.root = this.createCell();
  }

  select(userKey: unknown): AnyView {
    const key = this.engine.cache.keyOf(userKey);
    let cell = this.cells.get(key);
    if (!cell) {
      const request = this.engine.settings.key === true ? { params: userKey, id: key } : undefined;
      this.cells.set(key, (cell = this.createCell(key, request)));
    }
    return cell.view;
  }

  update({ key }: Entry): void {
    untracked(() => {
      this.root.shown.update((previous) => this.look(undefined, previous));
      this.cells.get(key)?.shown.update((previous) => this.look(key, previous));
    });
  }

  /** Here and below, no `key` means the process itself. */
  private entryOf(key: unknown): Entry | undefined {
    const { cache } = this.engine;
    return key === undefined ? cache.current : cache.entries.get(key);
  }

  private look(key: unknown, previous: Shown = IDLE): Shown {
    const { cache, settings } = this.engine;
    const entry = this.entryOf(key);
    const snapshot = entry?.snapshot() ?? IDLE;
    const { status, params, error } = snapshot;
    const { value, updatedAt } = settings.keepPrevious && status === 'loading' ? previous : snapshot;
    const isLoading = !!(key === undefined ? cache.loading : entry?.active.length);
    return { status, params, error, value, updatedAt, isLoading };
  }

  private createCell(key?: unknown, request?: Request): Cell {
    const { engine } = this;
    const cover = (action: (only?: Entry) => void) => (): void => {
      const entry = this.entryOf(key);
      if (key === undefined) untracked(action);
      else if (entry) untracked(() => action(entry));
    };
    let resource: Resource<unknown> | undefined;

    const cell: Cell = {
      shown: signal(this.look(key)),
      view: {
        ...processSignals((): Shown => cell.shown()),
        reload: () => untracked(() => engine.reload(this.entryOf(key))),
        set: (value) =>
          untracked(() => engine.set(key ?? engine.cache.current?.key ?? NO_KEY, value, request)),
        invalidate: cover(this.invalidate),
        abort: cover((only) => engine.abort(only)),
        reset: cover((only) => engine.abort(only, true)),
        asResource: () => (resource ??= toResource(cell.view)),
      },
    };
    return cell;
  }
}
