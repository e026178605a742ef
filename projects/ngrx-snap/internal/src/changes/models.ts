import type { Slices } from '../values/slices';

/** Where a change came from. Features decide by it what to save, to undo and to show. */
export type Origin = 'user' | 'remote' | 'storage' | 'history' | 'reset' | 'devtools';

/** Why a patch is made. */
export interface ChangeCause {
  /** Names the change in DevTools, in logs and in `undoLabel()`. */
  label?: string;
  /** Default: `'user'`, or the origin of the action or process hook that is running. */
  origin?: Origin;
  /** Shown with the change in DevTools and in logs. */
  payload?: unknown;
}

/** A patch that changed something, as `watchChanges` reports it. */
export interface StateChange<State extends object> {
  /** `undefined` for a plain `patchState`. */
  readonly label: string | undefined;
  readonly origin: Origin;
  /** The payload of the action that made the change, if one did. */
  readonly payload?: unknown;
  /** The slices that differ between `previous` and `state`. */
  readonly keys: readonly (keyof State)[];
  readonly previous: State;
  readonly state: State;
}

/** A cause as features see it. Its identity tells a feature's own patches from those of others. */
export interface Cause extends ChangeCause {
  origin: Origin;
  /** How long the work took that this cause ends. */
  duration?: number;
  /** The values come from the server's render, so they need not be fetched again. */
  transferred?: boolean;
  /** Another tab has saved these values while this one was open. */
  fromOtherTab?: boolean;
  /** The patch takes a transaction back. */
  isRollback?: boolean;
  /** Set on the announcement of a write that only its owner can take back. */
  undoable?: UndoableWrite;
}

/** A write to a server. Each promise tells whether the server took the write, and never rejects. */
export interface UndoableWrite {
  /** `''` for the unnamed collection. */
  readonly collection: string;
  readonly done: Promise<boolean>;
  undo(): Promise<boolean>;
  redo(): Promise<boolean>;
}

/** A running `transaction`. */
export interface Transaction {
  /** The outermost transaction, the same object for all of its stores. */
  readonly group: { readonly label: string };
  /** Calls back with `false` just before the rollback, or with `true` once the outermost transaction has ended. */
  whenEnded(callback: (committed: boolean) => void): void;
  /** Makes these the values that a rollback goes to, for slices that mirror something it cannot take back. */
  keepOnRollback(store: object, values: Slices): void;
}

/** A patch or an announcement, as features see it. For an announcement, `state === previous`. */
export interface FeedEntry {
  readonly cause: Cause;
  readonly keys: readonly PropertyKey[];
  readonly previous: Slices;
  readonly state: Slices;
  readonly transaction: Transaction | undefined;
}
