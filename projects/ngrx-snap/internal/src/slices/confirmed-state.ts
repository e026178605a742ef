// Reads and writes slices without the optimistic values that CRUD shows. Storage, undo and resets go through it.
import { untracked } from '@angular/core';
import { announce } from '../changes/feed';
import type { Cause } from '../changes/models';
import { patchAs } from '../changes/patch-as';
import { setSlices, stateSourceOf } from '../ngrx/ngrx-internals';
import type { Slices } from '../values/slices';
import { rolesOf } from './roles';

/** The names of all slices that are declared so far. */
export function sliceKeys(store: object): PropertyKey[] {
  return Reflect.ownKeys(stateSourceOf(store));
}

/** The slices that are not transient, narrowed by a feature's `pick` and `omit` options. */
export function durableKeys(
  store: object,
  { pick, omit }: { pick?: readonly PropertyKey[]; omit?: readonly PropertyKey[] } = {},
): PropertyKey[] {
  const { transient } = rolesOf(store);
  return sliceKeys(store).filter(
    (key) => !transient.has(key) && (pick?.includes(key) ?? true) && !omit?.includes(key),
  );
}

/** Reads slices, untracked and without their optimistic values. */
export function readConfirmed(store: object, keys: readonly PropertyKey[]): Slices {
  return untracked(() => {
    const signals = stateSourceOf(store);
    const values: Slices = Object.fromEntries(keys.map((key) => [key, signals[key]()]));
    for (const owner of rolesOf(store).owners) {
      const owned = owner.keys.filter((key) => Object.hasOwn(values, key));
      const confirmed = owned.length ? owner.confirmed() : {};
      for (const key of owned) values[key] = confirmed[key];
    }
    return values;
  });
}

/**
 * Writes slices in one patch. Writes that are still pending stay on top of the new values. The slices in `keep` stay
 * as they are, also those of `withLinkedState` that follow a written one.
 */
export function writeConfirmed(
  store: object,
  cause: Cause,
  values: Slices,
  { keep = [] }: { keep?: readonly PropertyKey[] } = {},
): void {
  untracked(() => {
    const signals = stateSourceOf(store);
    const shown = { ...Object.fromEntries(keep.map((key) => [key, signals[key]()])), ...values };
    const adopted: string[] = [];
    for (const owner of rolesOf(store).owners) {
      const owned = owner.keys.filter((key) => Object.hasOwn(values, key));
      if (!owned.length) continue;
      const given = Object.fromEntries(owned.map((key) => [key, values[key]]));
      Object.assign(shown, owner.adopt({ ...owner.confirmed(), ...given }, cause));
      adopted.push(...owned);
    }
    // A pending write can cover the whole difference, and then the patch alone tells nobody.
    const covered = adopted.filter((key) => shown[key] !== values[key] && shown[key] === signals[key]());
    patchAs(store, cause, setSlices(store, shown));
    if (covered.length) announce(store, cause, covered);
  });
}
