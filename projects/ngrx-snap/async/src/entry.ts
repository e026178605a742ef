import type { ResourceStatus } from '@angular/core';
import { Lane, type LanePolicy } from './lane';

/** What the signals of a process, or of one key, show. */
export interface Snapshot {
  readonly status: ResourceStatus;
  readonly params?: unknown;
  readonly value?: unknown;
  readonly error?: unknown;
  /** Set exactly when there is a value, which may itself be `undefined`. */
  readonly updatedAt?: number;
}

/** Params, and what they are compared by. */
export interface Request {
  readonly params: unknown;
  readonly id: unknown;
}

/** A request with its place among the calls of the process. The highest `order` is the one shown. */
export interface Ordered extends Request {
  order: number;
}

/** How the newest call that has an answer ended. */
export interface Result extends Ordered, Snapshot {
  readonly params: unknown;
  /** It answers no call, whatever its age. */
  stale?: boolean;
  /** It answers the next call, whatever its age. */
  transferred?: boolean;
}

/**
 * The `id` where the params are not known: of a call that a schema refused, and of a value that was set for a key
 * before any call. Such a value stands for whatever params lead to its key.
 */
export const ANY_PARAMS = {};

export const IDLE: Snapshot = { status: 'idle' };

/** The state of one key. What it shows is derived, so a call that is aborted leaves no trace. */
export class Entry<Call extends Ordered = Ordered> {
  readonly lane: Lane<unknown>;
  /** The calls that run or are queued, by `order`. */
  readonly active: Call[] = [];
  result?: Result;
  /** What `reload` runs. */
  last?: Request;
  /** It was reset or evicted, and nothing shows it any more. */
  removed = false;

  constructor(
    readonly key: unknown,
    policy: LanePolicy,
    onIdle: () => void,
  ) {
    this.lane = new Lane(policy, onIdle);
  }

  /** The result, if it has a value for these params. */
  valueFor({ id }: Request): Result | undefined {
    const { result } = this;
    const matches = result?.updatedAt !== undefined && (Object.is(result.id, id) || result.id === ANY_PARAMS);
    return matches ? result : undefined;
  }

  snapshot(): Snapshot {
    const call = this.active.at(-1);
    if (!call || call.order < (this.result?.order ?? 0)) return this.result ?? IDLE;

    const kept = this.valueFor(call);
    const status = kept ? 'reloading' : 'loading';
    return { status, params: call.params, value: kept?.value, updatedAt: kept?.updatedAt };
  }
}
