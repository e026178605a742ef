import type { Signal } from '@angular/core';
import type { CallState, CollectionKey } from 'ngrx-snap/internal';

/** The slice that `withCallState` adds: `callState`, or `bookCallState` for the collection `book`. */
export type CallStateSlice<Collection extends string = ''> = Record<
  CollectionKey<Collection, 'callState'>,
  CallState
>;

/** The signals that `withCallState` adds: `loading`, `loaded` and `error`, or `bookLoading` and so on. */
export type CallStateSignals<Collection extends string = ''> = Record<
  CollectionKey<Collection, 'loading' | 'loaded'>,
  Signal<boolean>
> &
  Record<CollectionKey<Collection, 'error'>, Signal<string | null>>;

/** ngrx-toolkit's name for the `CallStateSlice` of a collection. */
export type NamedCallStateSlice<Collection extends string> = CallStateSlice<Collection>;

/** ngrx-toolkit's name for the `CallStateSignals` of a collection. */
export type NamedCallStateSignals<Collection extends string> = CallStateSignals<Collection>;

/** ngrx-toolkit's name for what `setLoading`, `setLoaded` and `setError` return. */
export type SetCallState<Collection extends string | undefined> = Collection extends string
  ? CallStateSlice<Collection>
  : CallStateSlice;
