import type { Injector } from '@angular/core';
import { type FeedEntry, observe, pendingReadsOf } from 'ngrx-snap/internal';
import { type Part, readParts, setParts } from './parts';

/** Takes back what storage does to the parts, in this tick and until its reads have ended. Returns how to stop early. */
export function keepOverStorage(store: object, parts: readonly Part[], injector: Injector): () => void {
  let values = readParts(parts);
  let isSameTick = true;
  void Promise.resolve().then(() => (isSameTick = false));

  function onChange({ cause }: FeedEntry): void {
    if (!isSameTick && !pendingReadsOf(store)()) return stop();
    if (cause.origin === 'storage') setParts(parts, values);
    values = readParts(parts);
  }
  const stop = observe(store, onChange, injector);
  return stop;
}
