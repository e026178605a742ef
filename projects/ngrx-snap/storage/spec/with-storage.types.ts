import type { Signal } from '@angular/core';
import { signalStore, signalStoreFeature, withComputed, withMethods, withState } from '@ngrx/signals';
import { expectTypeOf } from 'expect-type';
import type { SnapError } from 'ngrx-snap';
import {
  IDBStorageProvider,
  injectStorage,
  LocalStorageProvider,
  type StorageOptions,
  type StorageStatus,
  withStorage,
  withTransferState,
} from 'ngrx-snap/storage';
import { z } from 'zod';

class Money {
  constructor(readonly cents: number) {}
}
const cart = () => withState({ id: 1, lines: [] as string[], open: false, _seen: 0 });

export const Cart = signalStore(
  cart(),
  withComputed(({ id }) => ({ name: () => `cart-${id()}` })),
  withStorage('cart', IDBStorageProvider, {
    pick: ['lines', '_seen'],
    schema: z.object({ lines: z.array(z.string()) }),
    version: 2,
    migrations: {
      1: (old) => ({ items: old['books'] }),
      2: (old: { items: string[] }) => ({ lines: old.items }),
    },
    types: {
      Money: {
        is: (value) => value instanceof Money,
        encode: (money: Money) => money.cents,
        decode: (cents: number) => new Money(cents),
      },
    },
    merge: (base, local, stored) => {
      expectTypeOf(base).toEqualTypeOf<{ lines: string[]; _seen: number }>();
      return { ...stored, lines: local.lines };
    },
  }),
  withStorage((store) => `${store.name()}-${store.id()}`, LocalStorageProvider, {
    omit: ['lines', '_seen'],
    merge: (_, local) => {
      expectTypeOf(local).toEqualTypeOf<{ id: number; open: boolean }>();
      return local;
    },
  }),
  withTransferState('cart', { pick: ['lines'] }),
  withMethods((store) => ({ count: () => store.lines().length })),
);

declare const store: InstanceType<typeof Cart>;
expectTypeOf(store.storageStatus).toEqualTypeOf<Signal<StorageStatus>>();
expectTypeOf(store.storageError()).toEqualTypeOf<SnapError | undefined>();
expectTypeOf(store.saveToStorage).toEqualTypeOf<() => Promise<void>>();
expectTypeOf(store.count()).toEqualTypeOf<number>();

const First = signalStore(withStorage('cart', LocalStorageProvider), cart());
expectTypeOf(new First().lines()).toEqualTypeOf<string[]>();
expectTypeOf(new First().whenHydrated()).toEqualTypeOf<Promise<void>>();

// @ts-expect-error no such slice
signalStore(cart(), withStorage('cart', LocalStorageProvider, { pick: ['line'] }));
// @ts-expect-error no such slice
signalStore(cart(), withStorage('cart', LocalStorageProvider, { omit: ['line'] }));
// @ts-expect-error no such slice
signalStore(cart(), withTransferState('cart', { pick: ['line'] }));
// @ts-expect-error the schema gives another type
signalStore(cart(), withStorage('cart', LocalStorageProvider, { schema: z.object({ lines: z.number() }) }));
// @ts-expect-error not a provider
signalStore(cart(), withStorage('cart', Money));

// A generic wrapper names its own slice, or passes its options on.
export function withDraft<T>(draft: T, options: StorageOptions<{ draft: T }>) {
  return signalStoreFeature(
    withState({ draft }),
    withStorage('a', LocalStorageProvider, { pick: ['draft'], merge: (_, local) => local }),
    withStorage('b', LocalStorageProvider, options),
    withStorage('c', LocalStorageProvider, { ...options, debounceTime: 0 }),
    withTransferState('d', { pick: ['draft'] }),
  );
}

const storage = injectStorage(LocalStorageProvider);
expectTypeOf(storage.get('a')).toEqualTypeOf<Promise<unknown>>();
expectTypeOf(storage.get('a', z.date())).toEqualTypeOf<Promise<Date | undefined>>();
