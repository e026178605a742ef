// Starts a collection's calls, and knows which of them are running.

import { inject, Injector, signal, untracked } from '@angular/core';
import { Dispatcher } from '@ngrx/signals/events';
import type { Run } from 'ngrx-snap';
import { ABORTED, CALL_DEFAULTS, callTracker, isDestroyed, SKIPPED, UNSAVED, wait } from 'ngrx-snap/internal';
import type { Collection } from '../collection/collection';
import { Call, type CallName, type CallServices, type Plan } from './call';

const NOTHING_TO_SEND: Plan<never> = { parts: [], exchange: () => wait([]), accept: () => undefined };

export class Calls implements CallServices {
  readonly lastError = signal<unknown>(undefined);
  readonly running: CallServices['running'] = { reads: new Set(), writes: new Set() };
  readonly defaults = inject(CALL_DEFAULTS);
  readonly unsaved = inject(UNSAVED);
  readonly dispatcher: Dispatcher | undefined;
  readonly track: CallServices['track'];

  /** Needs the store's injection context. */
  constructor(readonly owner: Collection) {
    this.track = callTracker(inject(Injector), owner.store);
    this.dispatcher = owner.settings.name ? inject(Dispatcher) : undefined;
  }

  /** `prepare` checks the call and enters it in the ledger. It throws to refuse it, and returns nothing to skip it. */
  run<Part>(name: CallName, prepare: () => Plan<Part> | undefined): Run<never> {
    return untracked(() => this.#begin(name, prepare)) as Run<never>;
  }

  /** Aborts the reads, and perhaps the unsent writes. The other writes go on, and no longer count as the store's. */
  reset({ abortWrites }: { abortWrites: boolean }): void {
    const writes = [...this.running.writes];
    this.running.writes.clear();
    this.lastError.set(undefined);
    this.abortReads();
    // From the back, so that no write is sent because the one before it has ended.
    if (abortWrites) for (const { batch } of writes.reverse()) batch.abortUnsent();
  }

  abortReads(): void {
    const reads = [...this.running.reads];
    this.running.reads.clear();
    for (const { batch } of reads) batch.abort();
  }

  #begin<Part>(name: CallName, prepare: () => Plan<Part> | undefined): Run<unknown> {
    const { owner } = this;
    owner.flush();
    owner.beginChange();

    let plan: Plan<Part> | undefined;
    try {
      if (!name.call.startsWith('get') || !isDestroyed(owner.store)) plan = prepare();
    } catch (error) {
      const refused = new Call(this, name, NOTHING_TO_SEND);
      refused.endAtOnce({ status: 'error', error });
      return refused.run;
    }
    const call = new Call<Part>(this, name, plan ?? NOTHING_TO_SEND);
    if (!plan) call.run.settle(isDestroyed(owner.store) ? ABORTED : SKIPPED);
    else if (plan.parts.length) call.start();
    else call.endAtOnce({ status: 'success', value: [] });
    return call.run;
  }
}
