import { durableKeys, rolesOf, type Slices } from 'ngrx-snap/internal';
import type { SliceOptions } from '../models';

/** The entries of `values` that `keys` names. */
export function pickSlices(values: Slices, keys: readonly string[]): Slices {
  return Object.fromEntries(
    keys.filter((key) => Object.hasOwn(values, key)).map((key) => [key, values[key]]),
  );
}

/** The slices that `pick` and `omit` leave. Those of a CRUD collection go together: naming one names all. */
export function selectedKeys(
  store: object,
  { pick, omit }: SliceOptions<PropertyKey, PropertyKey>,
): string[] {
  const { owners } = rolesOf(store);
  const whole = (keys?: readonly PropertyKey[]): PropertyKey[] | undefined =>
    keys?.flatMap<PropertyKey>(
      (key) => owners.find((owner) => owner.keys.includes(key as string))?.keys ?? key,
    );
  return durableKeys(store, { pick: whole(pick), omit: whole(omit) }).filter(
    (key) => typeof key === 'string',
  );
}
