// A form and a store never share an object. Signal Forms puts a symbol on each object in an array, to know it again,
// which must neither reach the store nor meet a frozen object.

import { deepEqual, isPlainObject, type Slices } from 'ngrx-snap/internal';

/** The copies that were made for forms. Anything else that a form writes may be the store's or the app's. */
const MADE_FOR_FORMS = /* @__PURE__ */ new WeakSet<object>();

/** A copy for the form. Its parts that `last` has already are reused, and changed ones keep their symbols. */
export function forForm<T>(value: T, last: unknown): T {
  return copy(value, last, 'form') as T;
}

/** A copy for the store, without symbols. Its parts that `current` has already are reused. */
export function forStore<T>(value: T, current: unknown): T {
  return copy(value, current, 'store') as T;
}

/** `known` is what the receiver has in this place. It is returned if it equals the value. */
function copy(value: unknown, known: unknown, receiver: 'form' | 'store'): unknown {
  const reuseOr = (isSame: boolean, made: object): unknown => {
    if (isSame && (receiver === 'store' || MADE_FOR_FORMS.has(known as object))) return known;
    if (receiver === 'form') MADE_FOR_FORMS.add(made);
    return made;
  };

  if (value instanceof Date) return reuseOr(deepEqual(value, known), new Date(value));
  // In frozen state these are frozen too, and could not take the form's symbol. A subclass would lose its class.
  if (value instanceof Map && value.constructor === Map)
    return reuseOr(deepEqual(value, known), new Map(value));
  if (value instanceof Set && value.constructor === Set)
    return reuseOr(deepEqual(value, known), new Set(value));
  if (Array.isArray(value)) {
    const earlier = Array.isArray(known) ? known : [];
    const counterparts = match(value, earlier);
    const items = value.map((item, index) => copy(item, counterparts[index], receiver));
    const isSame =
      earlier === known &&
      items.length === earlier.length &&
      items.every((item, index) => Object.is(item, earlier[index]));
    return reuseOr(isSame, items);
  }
  if (!isRecord(value)) return value;

  const earlier = isRecord(known) ? known : {};
  const entries = Object.entries(value).map(
    ([key, field]) => [key, copy(field, earlier[key], receiver)] as const,
  );
  // A form spreads what it changes, which loses the class.
  const prototype = Object.getPrototypeOf(isPlainObject(value) && earlier === known ? known : value);
  const isSame =
    earlier === known &&
    prototype === Object.getPrototypeOf(earlier) &&
    entries.length === Object.keys(earlier).length &&
    entries.every(([key, field]) => key in earlier && Object.is(field, earlier[key]));
  const symbols =
    receiver === 'form'
      ? Object.getOwnPropertySymbols(earlier).map((symbol) => [symbol, earlier[symbol]])
      : [];
  return reuseOr(isSame, Object.setPrototypeOf(Object.fromEntries([...entries, ...symbols]), prototype));
}

/** Each item's earlier self: the one with its id, or else the one in its place. */
function match(items: readonly unknown[], earlier: readonly unknown[]): unknown[] {
  const idOf = (item: unknown): unknown => (isRecord(item) ? item['id'] : undefined);
  const byId = new Map(earlier.map((item) => [idOf(item), item]));
  const unmatched = new Set(earlier);
  return items.map((item, index) => {
    const id = idOf(item);
    const found = id === idOf(earlier[index]) ? earlier[index] : id === undefined ? undefined : byId.get(id);
    return unmatched.delete(found) ? found : undefined;
  });
}

/** An object that is only its fields, unlike a file, a map or an instance that shows none. */
function isRecord(value: unknown): value is Slices {
  return (
    isPlainObject(value) ||
    (Object.prototype.toString.call(value) === '[object Object]' && Object.keys(value as object).length > 0)
  );
}
