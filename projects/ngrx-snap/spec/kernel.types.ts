import type { Signal } from '@angular/core';
import { signalStore, signalStoreFeature, withMethods, withState } from '@ngrx/signals';
import { expectTypeOf } from 'expect-type';
import {
  type ResetOptions,
  type Run,
  transaction,
  updateState,
  watchChanges,
  withReset,
  withStatus,
  withTransient,
} from 'ngrx-snap';

const state = withState({ count: 0, name: '' });

const Store = signalStore(
  state,
  withStatus(),
  withTransient('name'),
  withReset({ keep: ['name'] }),
  withMethods((view) => ({
    rename(name: string) {
      updateState(view, 'rename', { name }, ({ count }) => ({ count: count + 1 }));
      // @ts-expect-error: no such slice
      updateState(view, 'rename', { nmae: name });
      // @ts-expect-error: no such origin
      updateState(view, { origin: 'server' }, { name });
    },
  })),
);
const store = new Store();

expectTypeOf(store.isModified).toEqualTypeOf<Signal<boolean>>();
expectTypeOf(store.resetState).parameters.toEqualTypeOf<('count' | 'name')[]>();
expectTypeOf(
  transaction([store, new (signalStore(withState({ other: 1 })))()], 'both', () => 1),
).toBeNumber();
watchChanges(store, (change) => expectTypeOf(change.state).toEqualTypeOf<{ count: number; name: string }>());

// @ts-expect-error: the state is protected
updateState(store, 'rename', { name: '' });
// @ts-expect-error: no such slice
signalStore(state, withTransient('nmae'));
// @ts-expect-error: no such slice
signalStore(state, withReset({ keep: ['nmae'] }));

// The hints for wrong names are no part of the public options, and no value fits them.
expectTypeOf<ResetOptions<{ a: 1 }>['keep']>().toEqualTypeOf<readonly 'a'[] | undefined>();
expectTypeOf<Parameters<typeof withReset>[0]>().toEqualTypeOf<ResetOptions<object> | undefined>();
// @ts-expect-error: no such slice
signalStore(state, withReset({ keep: ['a slice that is declared before this feature'] }));
export function withDraft<T>(draft: T, options: ResetOptions<{ draft: T }>) {
  return signalStoreFeature(withState({ draft }), withReset(options), withTransient('draft'));
}

declare const run: Run<number, string>;
expectTypeOf(run.unwrap()).resolves.toBeNumber();
void run.then((outcome) => outcome.status === 'error' && expectTypeOf(outcome.error).toBeString());
