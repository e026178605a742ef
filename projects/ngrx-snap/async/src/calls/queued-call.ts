import type { Outcome } from 'ngrx-snap';
import type { Execution } from 'ngrx-snap/internal';
import type { Progress } from '../models';
import type { CallRequest } from './request';

/** A call, as the queue and the cache of its key see it. Whatever they tell it may call back into them. */
export interface QueuedCall {
  readonly request: CallRequest;
  /** Its place among the calls of the process. */
  readonly order: number;
  /** It runs or waits for its turn, and counts as loading. */
  readonly admitted: boolean;
  readonly started: boolean;
  /** An outbox has taken it. */
  readonly isDiverted: boolean;
  readonly execution?: Execution<unknown>;
  /** The last `HttpClient` event of the attempt under way, and the last that told how far it is. */
  readonly event?: unknown;
  readonly progress?: Progress;
  /** An equal call may wait for this one instead of running. */
  shareable: boolean;
  /** The process was invalidated after the attempt was made. */
  outdated: boolean;

  /** Whether the key's result answers it without a run. */
  isCached(): boolean;
  /** Makes its callers wait for `leader`, which then counts as the newest call. */
  share(leader: this): void;
  /** Ends it with the key's result. */
  answerFromCache(): void;
  /** Makes it `admitted`, or ends it if it was refused. */
  begin(): void;
  /** Makes the first attempt. */
  start(): void;
  /** Aborts it, or closes its stream if it has answered. */
  cancel(): void;
  /** Like `cancel`, except that a write which is on its way goes on to its outcome. It is not retried. */
  abandon(): void;
  end(outcome: Outcome<unknown>): void;
}
