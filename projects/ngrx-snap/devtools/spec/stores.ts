import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import {
  type ProvideDevtoolsOptions,
  type DevtoolsOptions,
  provideDevtools,
  withDevtools,
} from 'ngrx-snap/devtools';
import { createStore } from '../../spec/support/stores';

export const Cart = signalStore(
  { protectedState: false },
  withState({ lines: [] as { id: string; count: number }[], note: '' }),
  withMethods((store) => ({
    add(id: string, count = 1) {
      patchState(store, ({ lines }) => ({ lines: [...lines, { id, count }] }));
    },
    write: (note: string) => patchState(store, { note }),
  })),
  withDevtools('cart'),
);

export const idsOf = (cart: InstanceType<typeof Cart>) => cart.lines().map(({ id }) => id);

/** An instance of a store that has this state and nothing else. */
export function plainStore<State extends object>(
  name: string,
  state: State,
  options?: DevtoolsOptions<State>,
) {
  const Store = signalStore({ protectedState: false }, withState(state), withDevtools(name, options as any));
  return createStore(Store).store as any;
}

export function configure(options: ProvideDevtoolsOptions) {
  TestBed.configureTestingModule({ providers: [provideDevtools(options)] });
}
