import type { Signal } from '@angular/core';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { expectTypeOf } from 'expect-type';
import { setError, setLoaded, setLoading, trackCall, withCallState } from 'ngrx-snap/call-state';
import { type Observable, of } from 'rxjs';

const Store = signalStore(
  withCallState(),
  withCallState({ collections: ['book', 'author'] }),
  withMethods((view) => {
    patchState(view, setLoading(), setLoaded('book'), setError(null, 'author'));
    expectTypeOf(trackCall(view, Promise.resolve(1))).toEqualTypeOf<Promise<number>>();
    expectTypeOf(trackCall(view, of(''), 'book')).toEqualTypeOf<Observable<string>>();
    // @ts-expect-error: no such collection
    patchState(view, setLoading('boko'));
    // @ts-expect-error: no such collection
    trackCall(view, of(1), 'boko');
    return {};
  }),
);

expectTypeOf(new Store().loading).toEqualTypeOf<Signal<boolean>>();
expectTypeOf(new Store().authorError).toEqualTypeOf<Signal<string | null>>();

signalStore(
  withState({ count: 0 }),
  // @ts-expect-error: the store has no call state
  withMethods((view) => ({ load: () => trackCall(view, Promise.resolve()) })),
);
