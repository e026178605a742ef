import { SnapError, type ɵCause, ɵwithCause } from 'ngrx-snap';
import type { Subject } from 'rxjs';

/** All that one store does with one action. */
export interface Channel {
  readonly type: string;
  readonly handlers: ((value: unknown) => void)[];
  /** Absent until an effect asks for the action. */
  effects?: Subject<unknown>;
  /** Set while other stores' reducers may still be working on this shared action. */
  waiting?: boolean;
}

const MAX_CHAIN = 10_000;
/** A loop that branches would fill the memory long before any chain is too long. */
const MAX_BRANCHED = 1_000_000;
/** Handlers that dispatch call each other directly, so the stack would overflow first. */
const MAX_NESTING = 100;

// How many actions led to the effect that is running. Stores share it, as a loop may span several; it is 0
// between dispatches.
let chain = 0;

/** Runs an action's handlers at once, and its effects after those of all earlier actions. */
export class ActionQueue {
  /** How many actions have been handed to effects. */
  delivered = 0;

  private entries: { channel?: Channel; value: unknown; chain: number }[] = [];
  private next = 0;
  private nesting = 0;
  /** Set while the handlers of a stopped loop return, so that they cannot start it again. */
  private unwinding = false;
  private started = false;
  private draining = false;

  constructor(
    private readonly announce: (cause: ɵCause) => void,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Until this is called, actions are kept for the effects that are yet to subscribe. */
  start(): void {
    this.started = true;
    this.drain();
  }

  /** Throws what a handler throws. The action's effects are left out then. */
  dispatch(channel: Channel, value: unknown, cause: ɵCause): void {
    if (this.unwinding) return;
    if (this.nesting >= MAX_NESTING) {
      this.unwinding = true;
      throw loopError(channel);
    }

    // The place is taken first, so that an action which a handler dispatches comes after this one.
    const entry = { channel: undefined as Channel | undefined, value, chain: chain + 1 };
    if (channel.effects || !this.started) this.entries.push(entry);

    this.nesting++;
    try {
      ɵwithCause(cause, () => {
        for (const handler of channel.handlers) handler(value);
      });
      entry.channel = channel;
      this.announce(cause);
    } finally {
      if (!--this.nesting) this.unwinding = false;
      this.drain();
    }
  }

  drain(): void {
    if (!this.entries.length || !this.started || this.nesting || this.draining) return;

    const outerChain = chain;
    this.draining = true;
    try {
      ɵwithCause(undefined, () => this.deliver());
    } finally {
      this.draining = false;
      chain = outerChain;
    }
  }

  private deliver(): void {
    let loop: SnapError | undefined;

    for (; !loop && this.next < this.entries.length; this.next++) {
      const entry = this.entries[this.next];
      const { channel } = entry;
      if (!channel?.effects) continue;
      if (channel.waiting) return;

      chain = entry.chain;
      if (chain > MAX_CHAIN || (chain > 1 && this.entries.length > MAX_BRANCHED)) {
        loop = loopError(channel);
      } else {
        this.delivered++;
        channel.effects.next(entry.value);
      }
    }
    this.entries = [];
    this.next = 0;
    if (loop) this.report(loop);
  }
}

function loopError({ type }: Channel): SnapError {
  return new SnapError('dispatch-loop', `Actions cause each other without end. Stopped at "${type}".`);
}
