import { DestroyRef, inject, Injector } from '@angular/core';
import {
  patchState,
  type Prettify,
  type SignalStoreFeature,
  type SignalStoreFeatureResult,
  type StateSignals,
  withMethods,
  type WritableStateSource,
} from '@ngrx/signals';
import type { Origin } from 'ngrx-snap';
import {
  actionsOf,
  type AnyStore,
  errorReporter,
  keepRunning,
  onStart,
  plainFeature,
  type Slices,
  withCause,
} from 'ngrx-snap/internal';
import { merge, type Observable, Subject, Subscription, tap } from 'rxjs';
import { type Channel, createActionQueue } from './action-queue';
import { assertActions, assertEffects, assertTrigger, markOwnAction } from './assertions';
import type { ActionSpecs, PayloadOptions, PublicActions, ReduxOptions, Trigger } from './models';
import { sharedActions } from './shared-actions';

type Group = Record<string, PayloadOptions>;
type Triggers = Trigger | readonly Trigger[];

/**
 * Adds actions, their handlers and their effects. Public actions become methods of the store.
 *
 * @example
 * withRedux({
 *   actions: { public: { load: payload<string>() }, private: { loaded: payload<Book[]>() } },
 *   reducer(actions, on) {
 *     on(actions.loaded, (store, books) => ({ books }));
 *   },
 *   effects(actions, create) {
 *     const api = inject(BookApi);
 *     return { load$: create(actions.load).pipe(switchMap((query) => api.search(query)), tap(actions.loaded)) };
 *   },
 * });
 */
export function withRedux<
  Specs extends ActionSpecs = {},
  Input extends SignalStoreFeatureResult = SignalStoreFeatureResult,
>(
  options: ReduxOptions<
    Specs,
    NoInfer<Input['state']>,
    NoInfer<
      Prettify<
        StateSignals<Input['state']> & Input['props'] & Input['methods'] & WritableStateSource<Input['state']>
      >
    >
  >,
): SignalStoreFeature<Input, { state: {}; props: {}; methods: PublicActions<Specs> }>;
export function withRedux(options: object): unknown {
  const { actions: specs = {}, reducer, effects } = options as ReduxOptions<{}, Slices, AnyStore>;
  const { public: grouped, private: privateSpecs, ...flat } = specs as { public?: Group; private?: Group };
  const publicSpecs = { ...flat, ...grouped };
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertActions(publicSpecs, privateSpecs);

  return plainFeature((store) => {
    const injector = inject(Injector);
    const report = errorReporter(injector);
    const lifetime = new Subscription();
    inject(DestroyRef).onDestroy(() => lifetime.unsubscribe());

    const queue = createActionQueue(store, report);
    const own = new Map<Trigger, Channel>();
    const shared = new Map<string, Channel>();
    const listen = sharedActions(shared, queue, injector, lifetime, report);

    const declare = (group: Group = {}, defaultOrigin: Origin): Record<string, Trigger> =>
      Object.fromEntries(
        Object.entries(group).map(([type, { origin = defaultOrigin }]) => {
          const channel: Channel = { handlers: [] };
          const dispatch = (payload: unknown): void =>
            queue.dispatch(channel, payload, { label: type, origin, payload });
          dispatch.type = type;
          if (typeof ngDevMode !== 'undefined' && ngDevMode) markOwnAction(dispatch);
          own.set(dispatch, channel);
          actionsOf(store).set(type, dispatch);
          return [type, dispatch];
        }),
      );
    const methods = declare(publicSpecs, 'user');
    const actions = { ...methods, ...declare(privateSpecs, 'remote') };

    const channelsOf = (triggers: Triggers): Channel[] =>
      [...new Set([triggers].flat())].map((trigger) => {
        if (typeof ngDevMode !== 'undefined' && ngDevMode) assertTrigger(trigger, own.has(trigger));
        let channel = own.get(trigger) ?? shared.get(trigger.type);
        if (!channel) shared.set(trigger.type, (channel = { handlers: [] }));
        return channel;
      });

    reducer?.(actions, (triggers, handler) => {
      const handle = (value: unknown): void => {
        const update = handler(store, value as never);
        if (update) patchState(store, ...(Array.isArray(update) ? update : [update]));
      };
      for (const channel of channelsOf(triggers)) channel.handlers.push(handle);
    });

    let inputs = 0;
    // An effect may call this at any time, as in `takeUntil(create(loggedOut))` inside a `switchMap`.
    const create = (triggers: Triggers): Observable<never> => {
      const streams = channelsOf(triggers).map((channel) => (channel.effects ??= new Subject()));
      listen();
      return merge(...streams).pipe(tap(() => inputs++)) as Observable<never>;
    };

    let sources: Record<string, Observable<unknown>> | readonly Observable<unknown>[] = [];
    onStart(store, 'listen', () => {
      listen();
      if (effects) sources = effects(actions, create, store);
      if (typeof ngDevMode !== 'undefined' && ngDevMode) assertEffects(sources);
    });
    onStart(store, 'run', () =>
      // A store may be created on first use, inside another store's handler.
      withCause(undefined, () => {
        for (const source of Object.values(sources)) {
          lifetime.add(keepRunning(source, () => inputs, report).subscribe());
        }
        queue.start();
      }),
    );

    return withMethods(() => methods);
  });
}
