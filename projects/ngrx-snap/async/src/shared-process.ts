import { inject, InjectionToken } from '@angular/core';
import { LOGOUT_HOOKS } from 'ngrx-snap/internal';
import type { AnyProcess } from './models';
import { controlOf } from './process/process-control';

/**
 * Makes a token for one process in the whole app, so that stores and components share its cache. The factory runs
 * in the root injector. No single store resets or destroys it; a logout resets it.
 *
 * @example
 * export const BOOK = sharedProcess((api = inject(BookApi)) =>
 *   asyncProcess({ run: (id: number) => api.book(id), key: true, staleTime: 60_000 }),
 * );
 * // withAsyncProcess(() => ({ book: inject(BOOK) }))
 */
export function sharedProcess<P extends AnyProcess>(factory: () => P): InjectionToken<P> {
  return new InjectionToken('sharedProcess', {
    factory: () => {
      const process = factory();
      const control = controlOf(process);
      control.host.shared = true;
      inject(LOGOUT_HOOKS).resets.add(() => control.restart({ reload: false }));
      return process;
    },
  });
}
