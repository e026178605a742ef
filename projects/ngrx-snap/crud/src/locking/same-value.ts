import { deepEqual, isPlainObject, looksAlike } from 'ngrx-snap/internal';
import { type Fields, isFields, own } from '../rows/fields';

/** Whether two rows have the same value in a field, though each may have been made anew from an answer. */
export function haveSame(key: string, one: Fields | undefined, other: Fields | undefined): boolean {
  return isSameValue(own(one, key), own(other, key));
}

function isSameValue(one: unknown, other: unknown): boolean {
  // The server may have a date as text.
  if (one instanceof Date && typeof other === 'string') return looksAlike(one, other);
  if (deepEqual(one, other)) return true;
  if (!haveSameShape(one, other)) return false;
  const [a, b] = [one, other] as Fields[];
  return Object.keys({ ...a, ...b }).every((key) => haveSame(key, a, b));
}

/** Instances count by their public fields. One that has none, such as a `File`, equals only itself. */
function haveSameShape(one: unknown, other: unknown): boolean {
  if ([isPlainObject, Array.isArray].some((isKind) => isKind(one) && isKind(other))) return true;
  const isSameClass = isFields(one) && isFields(other) && one.constructor === other.constructor;
  return isSameClass && Object.keys(one).length > 0;
}
