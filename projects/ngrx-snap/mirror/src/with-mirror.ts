import { computed, inject, isSignal, type ProviderToken, type Signal } from '@angular/core';
import { deepComputed, type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import { assertMirrorable } from './assert-mirrorable';
import type { MirrorableKey, Mirrored } from './models';

/**
 * Shows signals and async processes of another store, or of any injectable, as read-only members of this one.
 * They are derived, not copied, so they are never behind.
 *
 * @example
 * signalStore(withMirror(CustomerStore, ['customers']));
 */
export function withMirror<Source extends object, const Key extends MirrorableKey<Source>>(
  source: ProviderToken<Source>,
  members: readonly Key[],
): SignalStoreFeature<
  EmptyFeatureResult,
  { state: {}; props: { [K in Key]: Mirrored<Source[K]> }; methods: {} }
>;
/**
 * Shows members of another store, or of any injectable, under names of your choice. A function derives a signal.
 *
 * @example
 * signalStore(withMirror(OrderStore, { orders: 'entities', open: (s) => s.entities().filter(isOpen) }));
 */
export function withMirror<
  Source extends object,
  const Members extends Record<string, MirrorableKey<Source> | ((source: Source) => unknown)>,
>(
  source: ProviderToken<Source>,
  members: Members,
): SignalStoreFeature<
  EmptyFeatureResult,
  {
    state: {};
    props: {
      -readonly [K in keyof Members]: Members[K] extends (source: never) => infer Value
        ? Signal<Value>
        : Mirrored<Source[Members[K] & keyof Source]>;
    };
    methods: {};
  }
>;
export function withMirror(
  token: ProviderToken<Record<string, unknown>>,
  members: readonly string[] | Record<string, string | ((source: unknown) => unknown)>,
): SignalStoreFeature {
  return withProps(() => {
    const source = inject(token);
    const pairs = Array.isArray(members) ? members.map((name) => [name, name]) : Object.entries(members);

    return Object.fromEntries(
      pairs.map(([name, from]) => {
        if (typeof from === 'function') return [name, computed(() => from(source))];
        if (typeof ngDevMode !== 'undefined' && ngDevMode) assertMirrorable('withMirror', source, from);
        const member = source[from];
        return [
          name,
          isSignal(member) ? deepComputed(member as Signal<object>) : signalsOf(member as object),
        ];
      }),
    );
  });
}

function signalsOf(process: object): object {
  const { select, ɵcontrol } = process as { select?(key: unknown): object; ɵcontrol?: unknown };
  const signals = Object.fromEntries(Object.entries(process).filter(([, member]) => isSignal(member)));
  if (select) signals['select'] = (key: unknown) => signalsOf(select(key));
  // It lets `withMirrorKeyed` collect from the mirror as it would from the process.
  return Object.defineProperty(signals, 'ɵcontrol', { value: ɵcontrol });
}
