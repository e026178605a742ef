import { assertInInjectionContext, inject, Injector } from '@angular/core';
import { routeClientOf } from 'ngrx-snap/internal';
import { outliveClient } from './calls/outlive-client';
import type { AsyncMutation, AsyncMutationOptions, ParamsSource, ValueOf } from './models';
import { createProcess } from './process/create-process';
import type { AnyOptions } from './process/settings';

/**
 * Makes a write: a function that runs `run`, with signals for its status, value and error. Each call is sent, in
 * order, even if its store is destroyed first. Needs an injection context or an `injector`.
 *
 * @example
 * readonly save = asyncMutation({ run: (book: Book) => this.api.save(book) });
 * // const outcome = await save(book);
 */
export function asyncMutation<
  Answer,
  // Where `run` does not say what it takes, `params` does.
  Followed = void,
  Params = Followed,
  Failure = unknown,
  Key = Params,
  Input = Params,
  Parsed = never,
>(
  options: AsyncMutationOptions<Params, Answer, Failure, Key, Input, Parsed> & {
    params?: ParamsSource<Followed>;
  },
): AsyncMutation<Params, ValueOf<Answer, Parsed>, Failure, Key, Input> {
  if (typeof ngDevMode !== 'undefined' && ngDevMode && !options.injector)
    assertInInjectionContext(asyncMutation);
  const client = routeClientOf(options.injector ?? inject(Injector));
  return createProcess(options as AnyOptions, {
    write: true,
    guard: client && ((source) => outliveClient(source, client)),
  });
}
