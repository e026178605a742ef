/** Params are boxed, so that those which come twice can be told from those which have not been dealt with. */
export type Box = readonly [params: unknown];

/** Follows a signal or an observable of params. `followParams` makes one. */
export interface Follower {
  /** The params that were last passed on. `undefined` while there are none, or while it is waiting. */
  current(): unknown;
  /** Lets the same params pass again the next time the source gives them. */
  forget(): void;
  /** Passes the current params on again as soon as may be, unless that has happened since `forget`. */
  repeatForgotten(): void;
  /** What the source gives now, which the effect may not have seen yet. */
  peek(): Box | undefined;
  /** The new params that the effect is about to pass on, or will once the store is hydrated. */
  changed(): Box | undefined;
  /** Does now what the effect would do. */
  passOn(): void;
  /** Counts the params that the source gives now as dealt with, without passing them on. */
  skip(): void;
  destroy(): void;
}
