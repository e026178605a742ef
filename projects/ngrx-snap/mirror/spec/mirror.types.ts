import { type Signal, signal } from '@angular/core';
import { signalStore, signalState, withMethods, withState } from '@ngrx/signals';
import { expectTypeOf } from 'expect-type';
import { withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { type KeyedMirror, mirror, withMirror, withMirrorKeyed } from 'ngrx-snap/mirror';

interface Customer {
  id: number;
  name: string;
}
const Customers = signalStore(
  withState({ customers: [] as Customer[], filter: { text: '' }, selected: null as Customer | null }),
  withAsyncProcess(() => ({
    detail: asyncProcess({
      run: async (id: number): Promise<Customer> => ({ id, name: '' }),
      key: (id) => `${id}`,
      mapError: String,
    }),
  })),
  withMethods(() => ({ clear: () => undefined })),
);
class Theme {
  readonly dark = signal(false);
}

export const Store = signalStore(
  withState({ own: 1 }),
  withMirror(Customers, ['customers', 'filter', 'detail']),
  withMirror(Customers, { all: 'customers', count: (source) => source.customers().length }),
  withMirror(Theme, ['dark']),
  withMirrorKeyed(Customers, 'detail', { as: 'cache', key: (id) => id }),
  withMirrorKeyed(Customers, 'selected', { as: 'seen', key: (customer) => customer.name }),
);
declare const store: InstanceType<typeof Store>;

expectTypeOf(store.own()).toEqualTypeOf<number>();
expectTypeOf(store.customers()).toEqualTypeOf<Customer[]>();
expectTypeOf(store.all()).toEqualTypeOf<Customer[]>();
expectTypeOf(store.filter.text()).toEqualTypeOf<string>();
expectTypeOf(store.count).toEqualTypeOf<Signal<number>>();
expectTypeOf(store.dark).toEqualTypeOf<Signal<boolean>>();
expectTypeOf(store.detail.value()).toEqualTypeOf<Customer | undefined>();
expectTypeOf(store.detail.select('1').error()).toEqualTypeOf<string | undefined>();
expectTypeOf(store.detail).not.toHaveProperty('reload');
expectTypeOf(store.cache).toEqualTypeOf<KeyedMirror<number, Customer, string>>();
expectTypeOf(store.seen).toEqualTypeOf<KeyedMirror<string, Customer, never>>();

// @ts-expect-error the name is misspelt
withMirror(Customers, ['costumers']);
// @ts-expect-error a method cannot be mirrored
withMirror(Customers, { wipe: 'clear' });
// @ts-expect-error an object would be a new key each time
withMirrorKeyed(Customers, 'detail', { as: 'cache', key: (id) => ({ id }) });

declare const customers: InstanceType<typeof Customers>;
const target = signalState({ copy: [] as Customer[], count: 0 });
expectTypeOf(mirror(customers, 'customers', target, 'copy')).toEqualTypeOf<() => void>();
mirror(customers, 'customers', target, 'count', { map: (list) => list.length });
// @ts-expect-error the types differ, so `map` is required
mirror(customers, 'customers', target, 'count');
// @ts-expect-error `map` gives the wrong type
mirror(customers, 'customers', target, 'count', { map: (list) => list });
// @ts-expect-error the target's state is protected
mirror(target, 'copy', customers, 'customers');

// The name stays a literal when the mirror is the first feature and another follows.
export const Viewed = signalStore(
  { providedIn: 'root' },
  withMirrorKeyed(Customers, 'detail', { as: 'viewed', key: (id) => id, maxKeys: 5 }),
  withReset(),
);
expectTypeOf<keyof InstanceType<typeof Viewed> & string>().toEqualTypeOf<'viewed' | 'resetState'>();
