import type { ɵSlices } from 'ngrx-snap';
import type { Action } from './extension';
import type { RowEvent } from './observe-rows';
import type { Timeline } from './timeline';

/** A store instance as DevTools knows it. */
export interface TrackedStore {
  /** Unique among the live stores, once the store has joined. */
  name: string;
  readonly store: object;
  /** The state before hydration and `onInit`. */
  readonly initial: ɵSlices;
  readonly map: ((state: ɵSlices) => unknown) | undefined;
  /** Finds the action, method or process that the dispatcher may call. */
  member(name: string): ((...args: unknown[]) => unknown) | undefined;
}

/** A store's row, which is put into words only if a monitor asks, or a row that has its words already. */
export type RowInfo = { readonly timestamp: number } & (
  { readonly source: TrackedStore; readonly event: RowEvent } | { readonly action: Action }
);

export type StoreTimeline = Timeline<TrackedStore, RowInfo>;
