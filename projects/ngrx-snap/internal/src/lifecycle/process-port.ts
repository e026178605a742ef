// How other features reach an async process without importing `ngrx-snap/async`.
import type { ResourceStatus } from '@angular/core';
import { perStore } from '../ngrx/per-store';
import type { FlightOptions } from '../work/exchange';
import type { AsyncSource, RunContext } from '../work/execution';
import type { Outcome } from '../work/run';

/** A settled value of an async process. */
export interface ProcessValue {
  readonly params: unknown;
  readonly value: unknown;
  readonly updatedAt: number;
}

/** Where stored process values come from. */
export type ValueOrigin = 'storage' | 'server';

/** How storage and server transfer reach the values of an async process. */
export interface ProcessPort {
  /** The values that it holds, that of the last call at the end. */
  dump(): ProcessValue[];
  /** Takes each value that is newer than its own. One from the server answers the next call for its params. */
  restore(values: readonly ProcessValue[], from: ValueOrigin): void;
  /** Forgets its values, which belong to a record that the store has left. Its writes are still sent. */
  forget(): void;
  /** Calls back whenever `dump` would give something else, except through `restore`. */
  watch(onChange: () => void): () => void;
  /** Set for an `asyncMutation`. */
  readonly mutation?: MutationPort;
}

/** Who waits for a call that an outbox has taken. */
export interface MutationCaller {
  end(outcome: Outcome<unknown>): void;
  /** The call would outlast the page now. */
  markStored(): void;
  whenIgnored(): Promise<boolean>;
}

/** Takes a call, or gives nothing, and the mutation sends it itself. */
export type Diversion = (params: unknown, caller: MutationCaller) => DivertedCall | undefined;

export interface DivertedCall {
  abort(): void;
  /** Lets the caller go on as `queued`, unless the call could not be stored. */
  release(): void;
}

/** How an outbox takes over the sending of a mutation's calls. */
export interface MutationPort {
  readonly flight: FlightOptions;
  divert(diversion: Diversion): void;
  /** Makes one attempt. */
  run(params: unknown, context: RunContext): AsyncSource<unknown>;
  /** Runs the hooks for a call that nobody has waited for. */
  tell(params: unknown, outcome: Outcome<unknown>): void;
}

/** The store's async processes by name. Complete once the store starts. */
export const processesOf = /* @__PURE__ */ perStore(() => new Map<string, ProcessPort>());

/** What happens to one set of params, whether or not it is the one shown. */
export interface ProcessEvent {
  readonly params: unknown;
  /** A call that runs or is queued. It comes again when an equal call shares its run. */
  readonly began?: object;
  readonly ended?: object;
  /** Of two results for the same thing, that with the higher `order` is the newer. */
  readonly result?: {
    readonly order: number;
    readonly status: ResourceStatus;
    readonly value?: unknown;
    readonly error?: unknown;
  };
  /** The process showed these params, and was reset. */
  readonly cleared?: boolean;
}

/** How a keyed mirror follows a process. */
export interface ProcessFeed {
  /** Tells the listener what the process holds, and then all that passes through it. */
  watch(listener: (event: ProcessEvent) => void): () => void;
}

/** Every process has this property. */
export interface Controlled<Control extends ProcessFeed = ProcessFeed> {
  readonly ɵcontrol: Control;
}
