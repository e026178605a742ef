import type { PartialStateUpdater, Prettify } from '@ngrx/signals';
import type { Origin } from 'ngrx-snap';
import type { Observable } from 'rxjs';

declare const PAYLOAD_TYPE: unique symbol;

/** Options of `payload`. */
export interface PayloadOptions {
  /** The origin of the action's changes. Default: `'user'` for a public action, `'remote'` for a private one. */
  origin?: Origin;
}

/** Declares an action that carries a `T`. Made by `payload<T>()`; `noPayload` is one too. */
export interface Payload<T> extends Readonly<PayloadOptions> {
  readonly [PAYLOAD_TYPE]?: [T];
}

type Group = Record<string, Payload<unknown>>;

/** A store's actions by name: flat and all public, or grouped under `public` and `private`. */
export type ActionSpecs = Group | { public?: Group; private?: Group };

/** Dispatches one of a store's own actions. `type` is its name. */
export interface ActionMethod<Name extends string, T> {
  (...payload: undefined extends T ? [payload?: T] : [payload: T]): void;
  readonly type: Name;
}

/** An event creator of `@ngrx/signals/events` or an action creator of `@ngrx/store`. */
export interface SharedActionCreator {
  (...args: never[]): { type: string };
  readonly type: string;
}

type Methods<Specs> = {
  [Name in keyof Specs & string]: ActionMethod<Name, Specs[Name] extends Payload<infer T> ? T : never>;
};
type Grouped<Specs, Key extends string> = Specs extends Record<Key, infer Members> ? Members : {};

/** The actions that become methods of the store. */
export type PublicActions<Specs> = Prettify<
  Methods<Omit<Specs, 'public' | 'private'> & Grouped<Specs, 'public'>>
>;

/** The actions that `reducer` and `effects` get: public and private. */
export type AllActions<Specs> = Prettify<PublicActions<Specs> & Methods<Grouped<Specs, 'private'>>>;

/** An own action or a shared action's creator. */
export interface Trigger {
  (...args: never[]): unknown;
  readonly type: string;
}

/** What a handler or an effect receives: the whole of a shared action, or the payload of an own one. */
type Received<T> = T extends SharedActionCreator
  ? ReturnType<T>
  : T extends ActionMethod<string, infer Value>
    ? Value
    : never;

type Update<State extends object> = Partial<State> | PartialStateUpdater<State>;

/** Registers a store's handlers with `on`. */
export type ReducerFactory<Actions, State extends object, Store> = (
  actions: Actions,
  on: <const Triggers extends Trigger | readonly Trigger[]>(
    triggers: Triggers,
    handler: (
      store: Store,
      payload: Received<Triggers extends readonly Trigger[] ? Triggers[number] : Triggers>,
    ) => void | Update<State> | readonly Update<State>[],
  ) => void,
) => void;

/** Returns a store's effects. `create` gives the stream of one or more actions. */
export type EffectsFactory<Actions, Store = unknown> = (
  actions: Actions,
  create: <const Triggers extends Trigger | readonly Trigger[]>(
    triggers: Triggers,
  ) => Observable<Received<Triggers extends readonly Trigger[] ? Triggers[number] : Triggers>>,
  store: Store,
) => Record<string, Observable<unknown>> | readonly Observable<unknown>[];

/** Options of `withRedux`. */
export interface ReduxOptions<Specs, State extends object, Store> {
  /** The store's own actions. Default: none. */
  actions?: Specs;
  /** Runs once for each store instance, in its injection context. Default: no handlers. */
  reducer?: ReducerFactory<AllActions<NoInfer<Specs>>, State, Store>;
  /** Runs once for each store instance, in its injection context, as it starts. Default: no effects. */
  effects?: EffectsFactory<AllActions<NoInfer<Specs>>, Store>;
}
