import { SnapError } from 'ngrx-snap';
import { announce, type Cause, placeInChain, runInChain } from 'ngrx-snap/internal';
import type { Subject } from 'rxjs';

/** All that one store does with one action. */
export interface Channel {
  readonly handlers: ((value: unknown) => void)[];
  /** Absent until an effect asks for the action. */
  effects?: Subject<unknown>;
  /** Set while other stores' reducers may still be working on this shared action. */
  waiting?: boolean;
}

interface Entry {
  readonly channel: Channel;
  readonly value: unknown;
  readonly cause: Cause;
  /** Its place in the chain of actions that caused each other, from 1. */
  readonly chain: number;
  /** Its handlers have yet to run. */
  readonly deferred: boolean;
  /** Its handlers have run, and none threw. */
  handled?: boolean;
}

/** Runs an action's handlers at once, and its effects after those of all earlier actions. */
export interface ActionQueue {
  /** Throws what a handler throws. The action's effects are left out then. */
  dispatch(channel: Channel, value: unknown, cause: Cause): void;
  /** Until this is called, actions are kept for the effects that are yet to subscribe. */
  start(): void;
  /** Goes on after a channel has stopped waiting. */
  drain(): void;
}

const MAX_CHAIN = 10_000;
/** A loop that branches would fill the memory long before any chain is too long. */
const MAX_BRANCHED = 1_000_000;
/** Handlers that dispatch call each other directly. Deeper ones wait their turn, or the stack would overflow. */
const MAX_NESTING = 100;

export function createActionQueue(store: object, report: (error: unknown) => void): ActionQueue {
  let entries: Entry[] = [];
  let next = 0;
  /** About how many actions have come since the queue was empty. */
  let burst = 0;
  let nesting = 0;
  let started = false;
  let draining = false;

  function dispatch(channel: Channel, value: unknown, cause: Cause): void {
    const deferred = nesting >= MAX_NESTING || isEndless(placeInChain + 1);
    const entry: Entry = { channel, value, cause, chain: placeInChain + 1, deferred };
    // The place is taken first, so that an action which a handler dispatches comes after this one.
    if (channel.effects || !started || deferred) {
      entries.push(entry);
      // A deferred action also stands for the nested ones that led to it.
      burst += deferred ? MAX_NESTING : 1;
    }
    try {
      if (!deferred) handle(entry);
    } finally {
      drain();
    }
  }

  function isEndless(place: number): boolean {
    return place > (burst > MAX_BRANCHED ? 1 : MAX_CHAIN);
  }

  function handle(entry: Entry): void {
    nesting++;
    try {
      runInChain(entry.cause, entry.chain, () => {
        for (const handler of entry.channel.handlers) handler(entry.value);
        entry.handled = true;
        announce(store, entry.cause);
      });
    } finally {
      nesting--;
    }
  }

  function drain(): void {
    if (!entries.length || !started || nesting || draining) return;

    draining = true;
    for (; next < entries.length; next++) {
      const entry = entries[next];
      if (entry.channel.waiting || isEndless(entry.chain)) break;
      try {
        if (entry.deferred) handle(entry);
        if (entry.handled) runInChain(undefined, entry.chain, () => entry.channel.effects?.next(entry.value));
      } catch (error) {
        report(error);
      }
    }
    draining = false;

    const stoppedAt: Entry | undefined = entries[next];
    if (stoppedAt?.channel.waiting) return;
    entries = [];
    next = burst = 0;
    if (stoppedAt) {
      const error = new SnapError('dispatch-loop', `Action "${stoppedAt.cause.label}" is in a loop.`);
      // The ErrorHandler may dispatch, and that starts a chain of its own.
      runInChain(undefined, 0, () => report(error));
    }
  }

  function start(): void {
    started = true;
    drain();
  }

  return { dispatch, start, drain };
}
