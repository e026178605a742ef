import {
  DestroyRef,
  inject,
  InjectionToken,
  Injector,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
  type Type,
} from '@angular/core';
import type { Action } from '@ngrx/store';
import { errorReporter } from 'ngrx-snap/internal';
import { type ActionLine, injectActionLine } from './action-line';
import type { ActionMapper, ReduxState } from './models';
import { runMappers } from './run-mappers';

const ANSWERS = /* @__PURE__ */ new InjectionToken('ngrx-snap result actions', {
  factory: () => new WeakSet<Action>(),
});

/**
 * Drives an existing SignalStore by classic actions. For the name `book` it returns `provideBookStore`, for the
 * application's or a route's providers, and `injectBookStore`, which gives the store's signals and `dispatch`.
 *
 * @example
 * const { provideBookStore, injectBookStore } = createReduxState('book', BookStore, (store) =>
 *   withActionMappers(
 *     mapAction(bookActions.load, store.loadBooks, bookActions.loaded),
 *     mapAction(bookActions.loaded, store.setBooks),
 *   ),
 * );
 */
export function createReduxState<Name extends string, Store extends Type<object>>(
  name: Name,
  storeClass: Store,
  mappers: (store: InstanceType<Store>) => readonly ActionMapper[],
): ReduxState<Name, InstanceType<Store>> {
  // The default serves whoever injects a root store outside the route that connects it.
  const LINE = new InjectionToken<ActionLine>(`${name} actions`, { factory: injectActionLine });
  const CONNECTIONS = new InjectionToken(`${name} connections`, {
    factory: () => new Set<{ store: object; line: ActionLine }>(),
  });

  const connect = (): void => {
    const line = inject(LINE);
    const store = inject(storeClass) as InstanceType<Store>;
    const report = errorReporter(inject(Injector));
    const run = runMappers(store, mappers(store), inject(ANSWERS), line.send, report);

    // Several routes may connect one root store. The oldest that is still alive acts for them all.
    const connections = inject(CONNECTIONS);
    const connection = { store, line };
    connections.add(connection);
    const subscription = line.actions.subscribe((action) => {
      const acting = [...connections].find(
        (other) => other.store === store && other.line.actions === line.actions,
      );
      if (acting === connection) run(action);
    });
    inject(DestroyRef).onDestroy(() => {
      subscription.unsubscribe();
      connections.delete(connection);
    });
  };

  const title = name.charAt(0).toUpperCase() + name.slice(1);
  return {
    [`provide${title}Store`]: () =>
      makeEnvironmentProviders([
        providesItself(storeClass) ? [] : storeClass,
        { provide: LINE, useFactory: injectActionLine },
        provideEnvironmentInitializer(connect),
      ]),
    [`inject${title}Store`]: () =>
      Object.create(inject(storeClass), { dispatch: { value: inject(LINE).dispatch, enumerable: true } }),
  } as ReduxState<Name, InstanceType<Store>>;
}

/** Angular has no public way to ask this without creating the store. */
function providesItself(storeClass: Type<object>): boolean {
  return !!(storeClass as { ɵprov?: { providedIn?: unknown } }).ɵprov?.providedIn;
}
