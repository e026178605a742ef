// Compares values that may each have been made anew from an answer.

import { deepEqual, isPlainObject, looksAlike } from 'ngrx-snap/internal';
import { type Fields, isFields, own } from '../rows/fields';

type Comparable = (one: unknown, other: unknown) => boolean;

/** Whether two rows certainly have the same value in a field. Only then may an edit go unsent. */
export function haveSame(key: string, one: Fields | undefined, other: Fields | undefined): boolean {
  return isSameValue(own(one, key), own(other, key), areData);
}

/** Like `haveSame`, but instances with equal public fields count as equal. That is enough to rule out a conflict. */
export function seemSame(key: string, one: Fields | undefined, other: Fields | undefined): boolean {
  return isSameValue(own(one, key), own(other, key), (a, b) => areData(a, b) || areAlikeInstances(a, b));
}

function isSameValue(one: unknown, other: unknown, areComparable: Comparable): boolean {
  // The server may have a date as text.
  if (one instanceof Date && typeof other === 'string') return looksAlike(one, other);
  if (deepEqual(one, other)) return true;
  if (!areComparable(one, other)) return false;
  const [a, b] = [one, other] as Fields[];
  return Object.keys({ ...a, ...b }).every((key) => isSameValue(own(a, key), own(b, key), areComparable));
}

function areData(one: unknown, other: unknown): boolean {
  return [isPlainObject, Array.isArray].some((isKind) => isKind(one) && isKind(other));
}

/** One without public fields, such as a `File`, is like no other. */
function areAlikeInstances(one: unknown, other: unknown): boolean {
  const isSameClass = isFields(one) && isFields(other) && one.constructor === other.constructor;
  return isSameClass && Object.keys(one).length > 0 && looksAlike(one, other);
}
