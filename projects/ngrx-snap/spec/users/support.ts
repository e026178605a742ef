import { signalStore, type } from '@ngrx/signals';
import { provideUser } from 'ngrx-snap';
import { withCrud } from 'ngrx-snap/crud';
import { provideStorage } from 'ngrx-snap/storage';
import { flushMicrotasks } from '../support/promises';

export const storeOf = (...features: unknown[]) =>
  (signalStore as any)({ protectedState: false }, ...features);

export const withRows = (source: object, options = {}) =>
  withCrud({ entity: type<{ id: number }>(), source: () => source, ...options });

export const drafts = (count: number) =>
  Array.from({ length: count }, (_, index) => ({ title: `Draft ${index}` }));

/** The two ways in which an app says who the user is. */
export const waysToTell: [string, (user: () => string | null) => unknown[]][] = [
  ['provideUser', (user) => [provideUser(() => user)]],
  ['a storage scope', (user) => [provideStorage({ scope: () => user })]],
];

/** Runs effects, answers and the debounced save. */
export async function settle() {
  await flushMicrotasks();
  await jest.advanceTimersByTimeAsync(300);
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());
