import type { Cause } from '../changes/models';
import { perStore } from '../ngrx/per-store';
import type { Slices } from '../values/slices';

/** How a collection takes part in `withTransferState`. */
export interface RowTransfer {
  /** Whether these slices hold a list. Rows without one are added to what the browser has, and do not replace it. */
  hasList(values: Slices): boolean;
  /** On the server: what the slices leave out. */
  dump(): unknown;
  /** In the browser, once storage has begun to load. */
  restore(values: Slices, dumped: unknown): void;
}

/** A feature whose slices show optimistic values, with confirmed ones behind them. */
export interface SliceOwner {
  /** The entity collection, `''` for the unnamed one. */
  readonly collection: string;
  /** The durable slices that it owns. They are stored as one unit and are no undo steps. */
  readonly keys: readonly string[];
  /** Whether the rows in these slices answer a filter or a page, which is one tab's own. */
  answersQuery(values: Slices): boolean;
  /** The confirmed values of `keys`: the same objects for as long as they are unchanged. */
  confirmed(): Slices;
  /** Takes values for all of `keys` as confirmed, and returns the slices to show. The caller patches them in. */
  adopt(values: Slices, cause: Cause): Slices;
  readonly transfer: RowTransfer;
}

interface Roles {
  /** Slices that are never stored and never undone. */
  readonly transient: Set<PropertyKey>;
  readonly owners: SliceOwner[];
  /** Slices that say what this tab is looking at. They are stored, and do not follow other tabs. */
  readonly perTab: Set<PropertyKey>;
  /** Slices that the app shares between users, by `keep` or by `scoped: false`. */
  readonly shared: Set<PropertyKey>;
  /** The store has a record for each user. */
  hasUserRecord?: boolean;
  /** The store has `withTransferState`, so its answers need no place in Angular's HTTP transfer cache. */
  transfersState?: boolean;
  /** The store has `withReset`. */
  resettable?: boolean;
}

/** The roles of a store's slices. Features fill it in while the store is built and read it once it starts. */
export const rolesOf = /* @__PURE__ */ perStore((): Roles => ({
  transient: new Set(),
  owners: [],
  perTab: new Set(),
  shared: new Set(),
}));
