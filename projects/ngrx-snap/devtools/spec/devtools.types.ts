import { signalStore, signalStoreFeature, withMethods, withState } from '@ngrx/signals';
import { expectTypeOf } from 'expect-type';
import {
  type LabelStats,
  provideDevtools,
  renameDevtoolsName,
  withDevtools,
  withLogger,
  withStats,
} from 'ngrx-snap/devtools';

export const Auth = signalStore(
  withState({ user: '', token: '' }),
  withDevtools('auth', {
    map: (state) => {
      expectTypeOf(state.token).toEqualTypeOf<string>();
      // @ts-expect-error There is no such slice.
      return state.tokn;
    },
  }),
  withLogger('auth', {
    filter: ({ after }) => {
      expectTypeOf(after.user).toEqualTypeOf<string | undefined>();
      return true;
    },
  }),
  withStats(),
  withMethods((store) => ({ greet: () => `Hello, ${store.user()}` })),
);

const auth = new Auth();
expectTypeOf(auth.greet()).toEqualTypeOf<string>();
expectTypeOf(auth.stats()['login']).toEqualTypeOf<LabelStats | undefined>();
renameDevtoolsName(auth, 'admin');
// @ts-expect-error It takes an instance.
renameDevtoolsName(Auth, 'admin');

// They may come first, and may be part of a custom feature.
const First = signalStore(withDevtools('first'), withLogger('first'), withState({ n: 0 }));
const Custom = signalStore(withState({ n: 0 }), signalStoreFeature(withStats(), withDevtools('custom')));
expectTypeOf(new First().n()).toEqualTypeOf<number>();
expectTypeOf(new Custom().n()).toEqualTypeOf<number>();

// @ts-expect-error There is no such option.
provideDevtools({ maxage: 5 });
