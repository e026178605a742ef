import { computed, type Resource, type Signal } from '@angular/core';
import type { Snapshot } from './entry';
import type { ProcessSignals } from './models';

/** A snapshot, and whether anything that it stands for is still running. */
export interface Shown extends Snapshot {
  readonly isLoading?: boolean;
}

/** Each signal is a `computed` of its own, so that a reader of one is not woken by a change to another. */
export function processSignals(shown: () => Shown): ProcessSignals<unknown, unknown> {
  return {
    status: computed(() => shown().status),
    value: computed(() => shown().value),
    error: computed(() => shown().error),
    isLoading: computed(() => !!shown().isLoading),
    hasValue: computed(() => shown().value !== undefined),
    params: computed(() => shown().params),
    updatedAt: computed(() => shown().updatedAt),
  };
}

/** Keeps to what Angular promises of a resource: errors are `Error`s, and there is no value beside one. */
export function toResource(signals: ProcessSignals<unknown, unknown>): Resource<unknown> {
  const { status, isLoading } = signals;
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
