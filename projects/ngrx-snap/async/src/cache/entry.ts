// What a process knows of one key: its calls and its result. `ProcessCache` holds one for each key.
import type { ResourceStatus } from '@angular/core';
import { CallQueue } from '../calls/call-queue';
import type { QueuedCall } from '../calls/queued-call';
import { ANY_PARAMS, type CallRequest } from '../calls/request';
import type { Linked } from './recency-list';

/** What the signals of a process, or of one key, show. */
export interface Snapshot {
  readonly status: ResourceStatus;
  readonly request?: CallRequest;
  readonly value?: unknown;
  readonly error?: unknown;
  /** Set exactly when there is an answer, which may itself be `undefined`. */
  readonly updatedAt?: number;
}

/** How the newest call that has an answer ended. */
export interface Result extends Snapshot {
  request: CallRequest;
  /** Its call's place among those of the process. The highest is the one shown. */
  order: number;
  /** It answers no call, whatever its age. */
  stale?: boolean;
  /** It answers the next call, whatever its age. */
  transferred?: boolean;
}

export const IDLE: Snapshot = { status: 'idle' };

/** The state of one key. What it shows is derived, so a call that is aborted leaves no trace. */
export class Entry extends CallQueue implements Linked {
  /** How many of its calls run or are queued. */
  loading = 0;
  /** The one of those with the highest `order`. */
  newest?: QueuedCall;
  result?: Result;
  /** What `reload` runs. */
  last?: CallRequest;
  /** It was reset or evicted, and nothing shows it any more. */
  removed = false;
  older?: Linked;
  newer?: Linked;

  /** The result, if it has a value for these params. */
  valueFor({ id }: CallRequest): Result | undefined {
    const { result } = this;
    if (result?.updatedAt === undefined) return undefined;
    return Object.is(result.request.id, id) || result.request.id === ANY_PARAMS ? result : undefined;
  }

  /** Whether the result answers a call for these params without a run. */
  isFresh(request: CallRequest): boolean {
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
      value: newest.event ?? kept?.value,
      updatedAt: kept?.updatedAt,
    };
  }
}
