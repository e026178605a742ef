import { assertInInjectionContext } from '@angular/core';
import type { AsyncProcess, AsyncProcessOptions, ParamsSource, ValueOf } from './models';
import { createProcess } from './process/create-process';
import type { AnyOptions } from './process/settings';

/**
 * Makes a read: a function that runs `run`, with signals for its status, value and error. A newer call aborts an
 * older one, equal calls share a run, and `staleTime` caches. Needs an injection context or an `injector`.
 *
 * @example
 * readonly book = asyncProcess({ run: (id: number) => this.api.book(id), key: true, staleTime: 60_000 });
 * // book(7); book.select(7).value();
 */
export function asyncProcess<
  Answer,
  // Where `run` does not say what it takes, `params` does.
  Followed = void,
  Params = Followed,
  Failure = unknown,
  Key = Params,
  Input = Params,
  Parsed = never,
>(
  options: AsyncProcessOptions<Params, Answer, Failure, Key, Input, Parsed> & {
    params?: ParamsSource<Followed>;
  },
): AsyncProcess<Params, ValueOf<Answer, Parsed>, Failure, Key, Input> {
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !options.injector)
    assertInInjectionContext(asyncProcess);
  return createProcess(options as AnyOptions, { write: false });
}
