// A resource changes its slice without a patch, so nothing in the kernel would hear of it.
// This tells of each load and each answer. `resourceFeature` calls it as the store starts.
import { DestroyRef, effect, inject, Injector, untracked } from '@angular/core';
import type { Outcome } from 'ngrx-snap';
import { ABORTED, announce, injectSessions, patchAs, TIME_TRAVEL, workTracker } from 'ngrx-snap/internal';
import type { LinkedResource } from './linked-resource';

/** Needs the store's injection context. */
export function followLoads(store: object, { resource, slice }: LinkedResource, name: string): void {
  const beginWork = workTracker(inject(Injector), store);
  const sessions = injectSessions();
  const { jump } = inject(TIME_TRAVEL);
  let endWork: ((outcome: Outcome<unknown>) => void) | undefined;

  const end = (outcome: Outcome<unknown>): void => {
    const ending = endWork;
    endWork = undefined;
    ending?.(outcome);
  };
  const outcomeNow = (): Outcome<unknown> => {
    const status = resource.status();
    if (status === 'resolved') return { status: 'success', value: slice() };
    return status === 'error' ? { status, error: resource.error() } : ABORTED;
  };

  const tell = (): void => {
    // An answer for a user who has left is dropped before anybody hears of it.
    if (!jump()) sessions?.catchUp();
    const outcome = outcomeNow();
    const verb = { success: 'succeeded', error: 'failed' }[outcome.status as string];
    const cause = { label: `${name} ${verb ?? resource.status()}`, origin: 'remote' } as const;
    if (resource.isLoading()) endWork ??= beginWork(name);
    try {
      // A patch of nothing has the kernel compare the slices with what it last saw.
      patchAs(store, cause);
      if (verb && endWork) announce(store, cause);
    } finally {
      if (!resource.isLoading()) end(outcomeNow());
    }
  };

  effect(() => {
    resource.status();
    slice();
    untracked(tell);
  });
  inject(DestroyRef).onDestroy(() => end(ABORTED));
}
