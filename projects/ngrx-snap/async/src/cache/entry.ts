import type { ResourceStatus } from '@angular/core';
import type { Outcome } from 'ngrx-snap';
import type { Call } from '../calls/call';
import { Lane } from '../calls/call-queue';
import type { Linked } from './recency-list';

/** Params, the key that they lead to, and what they are compared by. */
export interface Request {
  readonly key: unknown;
  readonly params: unknown;
  readonly id: unknown;
  /** Why the params were refused, by the `input` schema or by a `key` that throws. */
  readonly refusal?: Outcome<unknown>;
}

/** What the signals of a process, or of one key, show. */
export interface Snapshot {
  readonly status: ResourceStatus;
  readonly request?: Request;
  readonly value?: unknown;
  readonly error?: unknown;
  /** Set exactly when there is a value, which may itself be `undefined`. */
  readonly updatedAt?: number;
}

/** How the newest call that has an answer ended. */
export interface Result extends Snapshot {
  request: Request;
  /** Its call's place among those of the process. The highest is the one shown. */
  order: number;
  /** It answers no call, whatever its age. */
  stale?: boolean;
  /** It answers the next call, whatever its age. */
  transferred?: boolean;
}

/** The key of a process that has none, and of calls whose params are refused before they have one. */
export const NO_KEY = {};

/**
 * The `id` where the params are not known: of a call that a schema refused, and of a value that was set for a key
 * before any call. Such a value stands for whatever params lead to its key.
 */
export const ANY_PARAMS = {};

export const IDLE: Snapshot = { status: 'idle' };

/** The state of one key. What it shows is derived, so a call that is aborted leaves no trace. */
export class Entry extends Lane implements Linked {
  /** How many of its calls run or are queued. */
  loading = 0;
  /** The one of those with the highest `order`. */
  newest?: Call;
  result?: Result;
  /** What `reload` runs. */
  last?: Request;
  /** It was reset or evicted, and nothing shows it any more. */
  removed = false;
  older?: Linked;
  newer?: Linked;

  /** The result, if it has a value for these params. */
  valueFor({ id }: Request): Result | undefined {
    const { result } = this;
    if (result?.updatedAt === undefined) return undefined;
    return Object.is(result.request.id, id) || result.request.id === ANY_PARAMS ? result : undefined;
  }

  /** Whether the result answers a call for these params without a run. */
  isFresh(request: Request): boolean {
    const { write, staleTime } = this.settings;
    const result = this.valueFor(request);
    if (write || !result || result.stale) return false;
    // A server's clock may be ahead of this one.
    return result.transferred || Math.abs(Date.now() - (result.updatedAt as number)) < staleTime;
  }

  snapshot(): Snapshot {
    const { newest, result } = this;
    if (!newest || newest.order < (result?.order ?? 0)) return result ?? IDLE;

    const { request } = newest;
    const kept = this.valueFor(request);
    return {
      status: kept ? 'reloading' : 'loading',
      request,
      value: kept?.value,
      updatedAt: kept?.updatedAt,
    };
  }
}
