import {
  computed,
  DestroyRef,
  inject,
  isSignal,
  type ProviderToken,
  type Signal,
  signal,
  untracked,
} from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import type { ProcessSignals } from 'ngrx-snap/async';
import { type Controlled, injectSessions, onReset } from 'ngrx-snap/internal';
import { assertMirrorable } from './assert-mirrorable';
import { followSignal } from './follow-signal';
import { KeyedEntries, statusOf } from './keyed-entries';
import type { KeyedMirror, MirrorableKey } from './models';

/** What `key` gets, and what is collected, for a process or a signal. */
type Passing<Member> =
  Member extends ProcessSignals<infer Params, infer Value, infer Failure>
    ? { subject: Params; value: Value; failure: Failure }
    : Member extends Signal<infer Value>
      ? { subject: NonNullable<Value>; value: NonNullable<Value>; failure: never }
      : never;

/** Options of `withMirrorKeyed`. */
export interface MirrorKeyedOptions<Name extends string, Subject, Key> {
  /** The name of the new member. */
  as: Name;
  /** Gets a process's params, or a slice's value. */
  key: (subject: Subject) => Key;
  /** How many keys are kept. The settled one that passed through longest ago goes first. Default: 10,000. */
  maxKeys?: number;
}

/**
 * Collects, by key, what passes through a process or a slice that holds one thing at a time.
 *
 * @example
 * withMirrorKeyed(CustomerStore, 'detail', { as: 'customerCache', key: (id) => id });
 * // store.customerCache.select(7).value(); store.customerCache.values();
 */
export function withMirrorKeyed<
  Source extends object,
  Member extends MirrorableKey<Source>,
  const Name extends string,
  Key extends string | number | bigint | boolean | symbol,
>(
  source: ProviderToken<Source>,
  member: Member,
  options: MirrorKeyedOptions<Name, Passing<Source[Member]>['subject'], Key>,
): SignalStoreFeature<
  EmptyFeatureResult,
  {
    state: {};
    props: Record<
      Name,
      KeyedMirror<Key, Passing<Source[Member]>['value'], Passing<Source[Member]>['failure']>
    >;
    methods: {};
  }
>;
export function withMirrorKeyed(
  token: ProviderToken<Record<string, unknown>>,
  name: string,
  { as, key, maxKeys = 10_000 }: MirrorKeyedOptions<string, unknown, unknown>,
): SignalStoreFeature {
  return withProps((store) => {
    const source = inject(token);
    if (typeof ngDevMode !== 'undefined' && ngDevMode) assertMirrorable('withMirrorKeyed', source, name);

    const collected = new KeyedEntries(maxKeys);
    // One map, changed in place: a copy for each change would cost as much as there are keys.
    const entries = signal(collected.entries, { equal: () => false });
    const change = (action: () => unknown): void =>
      untracked(() => {
        action();
        entries.set(collected.entries);
      });

    const member = source[name];
    if (isSignal(member)) {
      let held: [key: unknown] | undefined;
      followSignal(source, name, (value) =>
        change(() => {
          const previous = held;
          held = value === null || value === undefined ? undefined : [key(value)];
          if (held) collected.apply(held[0], { result: { order: 0, status: 'resolved', value } });
          else if (previous) collected.entries.delete(previous[0]);
        }),
      );
    } else {
      const { watch } = (member as Controlled).ɵcontrol;
      inject(DestroyRef).onDestroy(watch((event) => change(() => collected.apply(key(event.params), event))));
    }

    const mirror: KeyedMirror<unknown, unknown> = {
      select: (id) => {
        const entry = computed(() => entries().get(id));
        return {
          value: computed(() => entry()?.result?.value),
          status: computed(() => statusOf(entry())),
          error: computed(() => (entry()?.calls.length ? undefined : entry()?.result?.error)),
          isLoading: computed(() => !!entry()?.calls.length),
        };
      },
      values: computed(
        () =>
          [...entries().values()].map(({ result }) => result?.value).filter((value) => value !== undefined),
        { equal: (a, b) => a.length === b.length && a.every((value, index) => Object.is(value, b[index])) },
      ),
      evict: (id) => change(() => collected.entries.delete(id)),
      clear: () => change(() => collected.entries.clear()),
    };
    onReset(store, ({ whole }) => (whole ? mirror.clear() : undefined));
    const stopFollowingUser = injectSessions()?.onChange(({ userLeft }) => userLeft && mirror.clear());
    inject(DestroyRef).onDestroy(() => stopFollowingUser?.());
    return { [as]: mirror };
  });
}
