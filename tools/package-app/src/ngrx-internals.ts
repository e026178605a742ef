// The cases of the library's `spec/ngrx-internals.spec.ts`, played against whichever NgRx this app has.
import { getState, patchState, signalStore, withHooks, withProps, withState } from '@ngrx/signals';
import { watchChanges, withReset } from 'ngrx-snap';
import { SessionStorageProvider, withStorage } from 'ngrx-snap/storage';

function originsSeenThroughAnotherView() {
  const own = Symbol();
  const origins: string[] = [];
  const Store = signalStore(
    { protectedState: false },
    withState({ count: 0 }),
    withProps(() => ({ [own]: {} })),
    withHooks({ onInit: (view) => void watchChanges(view, ({ origin }) => origins.push(origin)) }),
    withReset(),
  );
  const store = new Store();
  patchState(store, { count: 1 });
  store.resetState();
  return origins;
}

function countSeenByAnEarlierHook() {
  let seen: number | undefined;
  sessionStorage.setItem('early', '{ "count": 7 }');
  const Store = signalStore(
    withState({ count: 0 }),
    withHooks({ onInit: (view) => void (seen = view.count()) }),
    withStorage('early', SessionStorageProvider),
  );
  new Store();
  return seen;
}

function resetOfLaterSlices() {
  const Store = signalStore(
    withReset(),
    withState({ count: 0, name: 'a' }),
    withProps((view) => (patchState(view, { count: 5 }), {})),
  );
  const store = new Store();
  const before = store.count();
  store.resetState();
  return { before, after: getState(store), keys: Reflect.ownKeys(getState(store)).length };
}

/** Needs an injection context. */
export function probeNgrxInternals() {
  return {
    origins: originsSeenThroughAnotherView(),
    hydratedBeforeOnInit: countSeenByAnEarlierHook(),
    laterSlices: resetOfLaterSlices(),
  };
}
