import type { EnvironmentProviders, Injector, Signal } from '@angular/core';
import type { Action } from '@ngrx/store';
import type { Observable, Unsubscribable } from 'rxjs';

/** Ties actions to a method of a SignalStore. Made by `mapAction`. */
export interface ActionMapper {
  readonly types: readonly string[];
  readonly storeMethod: (action: Action, onResult?: (result: unknown) => void) => unknown;
  readonly resultMethod?: (result: unknown) => Action;
}

/** Dispatches an action, or each action of a signal or an observable until the returned handle is ended. */
export type Dispatch = (
  action: Action | Signal<Action> | Observable<Action>,
  options?: { injector?: Injector },
) => Unsubscribable & { destroy(): void };

/** A store as components see it through the connector: its signals, and `dispatch` in place of its methods. */
export type ConnectedStore<Store> = {
  readonly [Key in keyof Store as Store[Key] extends Signal<unknown> ? Key : never]: Store[Key];
} & { readonly dispatch: Dispatch };

/** What `createReduxState('book', ...)` returns: `provideBookStore` and `injectBookStore`. */
export type ReduxState<Name extends string, Store> = Record<
  `provide${Capitalize<Name>}Store`,
  // ngrx-toolkit takes this flag and ignores it too.
  (connectReduxDevtools?: boolean) => EnvironmentProviders
> &
  Record<`inject${Capitalize<Name>}Store`, () => ConnectedStore<Store>>;

/** Options of `reduxMethod`. */
export interface ReduxMethodOptions {
  /** The method ends with this injector. Default: that of the injection context. */
  injector?: Injector;
}

/** An `rxMethod` that also takes the function which is to receive its results. */
export interface ReduxMethod<Input, Result> {
  (input: Input | (() => Input) | Observable<Input>, options?: { injector?: Injector }): { destroy(): void };
  (
    input: Input | (() => Input) | Observable<Input>,
    resultMethod: (result: Result) => unknown,
  ): { destroy(): void };
  destroy(): void;
}
