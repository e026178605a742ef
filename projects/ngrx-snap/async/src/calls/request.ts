import type { Outcome } from 'ngrx-snap';

/** Params, the key that they lead to, and what they are compared by. */
export interface CallRequest {
  readonly key: unknown;
  readonly params: unknown;
  readonly id: unknown;
  /** Why the params were refused, by the `input` schema or by a `key` that throws. */
  readonly refusal?: Outcome<unknown>;
}

/** The key of a process that has none, and of calls whose params are refused before they have one. */
export const NO_KEY = {};

/**
 * The `id` where the params are not known: of a call that a schema refused, and of a value that was set for a key
 * before any call. Such a value stands for whatever params lead to its key.
 */
export const ANY_PARAMS = {};
