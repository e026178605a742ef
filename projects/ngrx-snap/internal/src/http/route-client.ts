// An `HttpClient` that a route provides ends with the route. Angular then throws for each new request, and its fetch
// backend ends those under way as if they were empty (21) or never ends them (22). Writes turn that into errors here.
import { FetchBackend, HttpClient } from '@angular/common/http';
import { DestroyRef, EnvironmentInjector, inject, Injector } from '@angular/core';
import { defer, map, Observable, takeUntil } from 'rxjs';
import { ROOT_INJECTOR } from '../errors/error-reporter';
import { SnapError } from '../errors/snap-error';

const ADVICE = 'Provide HttpClient in the root, so that requests outlive the route.';

/** An `HttpClient` that may be destroyed while the app goes on. */
export interface RouteClient {
  readonly injector: EnvironmentInjector;
  /** Emits when the client's requests under way are cut off. Those of `XMLHttpRequest` never are. */
  readonly cutOff: Observable<void>;
}

/** The injector's `HttpClient`, unless that is the root's. */
export function routeClientOf(from: Injector): RouteClient | undefined {
  const root = from.get(ROOT_INJECTOR);
  let candidate = from.get(EnvironmentInjector, null);
  while (candidate && candidate !== root) {
    const injector = candidate;
    if (injector.get(HttpClient, null, { self: true })) {
      const usesFetch = !!injector.get(FetchBackend, null, { self: true });
      const destroyRef = injector.get(DestroyRef);
      const cutOff = new Observable<void>((subscriber) =>
        usesFetch ? destroyRef.onDestroy(() => subscriber.next()) : undefined,
      );
      return { injector, cutOff };
    }
    candidate = injector.get(EnvironmentInjector, null, { skipSelf: true });
  }
  return undefined;
}

export function failAsUnsent(cause?: unknown): never {
  const message = `The request was not sent, because its HttpClient has been destroyed. ${ADVICE}`;
  throw new SnapError('dropped', message, { cause });
}

export function failAsCutOff(): never {
  const message = `The request got no answer, because its HttpClient has been destroyed. The server may have acted on it. ${ADVICE}`;
  throw new SnapError('aborted', message);
}

/** Gives an operator for the requests of the injected `HttpClient`. It fails those that the client cannot finish. */
export function injectHttpGuard(): <T>(request: Observable<T>) => Observable<T> {
  const client = routeClientOf(inject(Injector));
  if (!client) return (request) => request;
  return (request) =>
    defer(() =>
      client.injector.destroyed
        ? failAsUnsent()
        : request.pipe(takeUntil(client.cutOff.pipe(map(failAsCutOff)))),
    );
}
