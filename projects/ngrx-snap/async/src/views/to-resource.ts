import { computed, type Resource, type Signal } from '@angular/core';
import type { ProcessSignals } from '../models';

/** Keeps to what Angular promises of a resource: errors are `Error`s, and there is no value beside one. */
export function toResource(signals: ProcessSignals<unknown, unknown>): Resource<unknown> {
  const { status } = signals;
  // The process's own `isLoading` also counts calls that the status is not about, such as those for other keys.
  const isLoading = computed(() => status() === 'loading' || status() === 'reloading');
  const failed = (): boolean => status() === 'error';
  const error: Signal<Error | undefined> = computed(() => {
    if (!failed()) return undefined;
    const cause = signals.error() as Partial<Error> | undefined;
    return cause?.name && typeof cause.message === 'string'
      ? (cause as Error)
      : new Error('The process failed.', { cause });
  });
  const value = computed(() => {
    if (failed()) throw error();
    return signals.value();
  });
  const snapshot = computed(() =>
    failed() ? { status: status(), error: error() } : { status: status(), value: value() },
  );
  const hasValue = computed(() => !failed() && signals.hasValue());

  // A cast, because `snapshot` is part of the interface only since Angular 21.2.
  return { status, isLoading, error, value, snapshot, hasValue } as unknown as Resource<unknown>;
}
