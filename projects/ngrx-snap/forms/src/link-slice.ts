import { computed, type WritableSignal } from '@angular/core';
import type { WritableStateSource } from '@ngrx/signals';
import { assertSlices, type NameHints, patchAs, readSlice } from 'ngrx-snap/internal';
import { formModel } from './model/form-model';

/**
 * A writable signal of a slice, for Signal Forms or anything else that takes one. Its writes are the user's patches,
 * labelled with the slice's name.
 *
 * @example
 * withProps((store) => ({ profileModel: linkSlice(store, 'profile') }));
 */
export function linkSlice<State extends object, Key extends keyof State & string>(
  store: WritableStateSource<State>,
  slice: Key | NameHints['slice'],
): WritableSignal<State[Key]> {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertSlices(store, 'linkSlice', [slice]);
  const value = computed(() => readSlice(store, slice) as State[Key]);
  return formModel(value, (next) => patchAs(store, { label: slice, origin: 'user' }, { [slice]: next }));
}
