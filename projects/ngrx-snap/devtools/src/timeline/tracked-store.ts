import type { AnyStore, Slices } from 'ngrx-snap/internal';
import type { Action } from '../monitor/extension';
import type { Timeline } from './timeline';

/** A store instance as DevTools knows it. */
export interface TrackedStore {
  /** Unique among the live stores, once the store has joined. */
  name: string;
  /** Cleared when the store is destroyed, because its rows stay. */
  instance: AnyStore | undefined;
  /** The state before hydration and `onInit`. */
  readonly initial: Slices;
  readonly map: ((state: Slices) => unknown) | undefined;
}

/** A store's row, which is put into words only if a monitor asks. */
interface StoreRow {
  readonly source: TrackedStore;
  readonly label: string;
  readonly payload: unknown;
  readonly args: readonly unknown[] | undefined;
  readonly duration: number | undefined;
  /** The store's state after the row, which decides what a `map` lets through of the payload. */
  readonly state: Slices;
}

export type RowInfo = { readonly timestamp: number } & (StoreRow | { readonly action: Action });

export type StoreTimeline = Timeline<TrackedStore, RowInfo>;
