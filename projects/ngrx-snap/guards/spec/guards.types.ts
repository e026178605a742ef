import type { Signal } from '@angular/core';
import { patchState, signalStore, signalStoreFeature, withMethods, withState } from '@ngrx/signals';
import { expectTypeOf } from 'expect-type';
import { withReset } from 'ngrx-snap';
import { guarded, withFrozenState, withGuardedState } from 'ngrx-snap/guards';
import { z } from 'zod';

const Store = signalStore(
  withState({ plain: 0 }),
  withFrozenState(),
  withGuardedState({
    percent: guarded(50, { guard: (next, current) => (next > 100 ? current : next) }),
    user: guarded({ id: 0, name: '' }, { equal: (a, b) => a.id === b.id }),
    ean: guarded('', { schema: z.string().length(13) }),
    size: guarded('s', { schema: z.enum(['s', 'm']) }),
    year: guarded(null, { schema: z.number().nullable() }),
    tags: guarded([], { schema: z.array(z.string()) }),
    note: guarded<string | null>(null, { guard: (next) => next?.trim() ?? null }),
  }),
  withReset({ keep: ['plain', 'ean'] }),
  withMethods((store) => ({
    good: () => patchState(store, { percent: 1, plain: 1 }),
    // @ts-expect-error: not a number
    bad: () => patchState(store, { percent: '1' }),
  })),
);
const store = new Store();
expectTypeOf(store.percent).toEqualTypeOf<Signal<number>>();
expectTypeOf(store.user.name).toEqualTypeOf<Signal<string>>();
expectTypeOf(store.ean()).toEqualTypeOf<string>();
expectTypeOf(store.size()).toEqualTypeOf<'s' | 'm'>();
expectTypeOf(store.year()).toEqualTypeOf<number | null>();
expectTypeOf(store.tags()).toEqualTypeOf<string[]>();
expectTypeOf(store.note()).toEqualTypeOf<string | null>();

const Lazy = signalStore(withGuardedState(() => ({ n: guarded(1, { guard: (next) => next }) })));
expectTypeOf(new Lazy().n()).toEqualTypeOf<number>();

function withSticky<T>(initial: T) {
  return signalStoreFeature(
    withGuardedState({ value: guarded(initial, { equal: Object.is }) }),
    withFrozenState(),
  );
}
expectTypeOf(new (signalStore(withSticky('a')))().value()).toEqualTypeOf<string>();

// @ts-expect-error: a guard keeps the type
guarded(1, { guard: () => 'one' });
// @ts-expect-error: the schema is for another type
guarded(1, { schema: z.string() });
// @ts-expect-error: a plain value belongs in withState
withGuardedState({ n: 1 });
