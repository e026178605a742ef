// A three-way merge for a change that was made to one user's state and belongs to another's. Unlike `merge`, it
// never settles a conflict by taking a whole value, which could bring the first user's data along.
import { deepEqual } from './deep-equal';
import { idOf, joinParts, type Kind, kindOf, splitValue } from './parts';

const ABSENT = /* @__PURE__ */ Symbol();
const MAX_DEPTH = 100;

/** Gives `onto` with what changed from `previous` to `next`. An edit of something that `onto` lacks is left out. */
export function carryOver(previous: unknown, next: unknown, onto: unknown, depth = 0): unknown {
  if (deepEqual(previous, next) || depth > MAX_DEPTH) return onto;
  const kind = kindOf(next);
  if (!kind || kind !== kindOf(previous) || idOf(previous) !== idOf(next)) return next;
  if (kind === 'array') return carryItems(previous as unknown[], next as unknown[], onto, depth);
  if (kind !== kindOf(onto)) return shareData(previous, next) ? onto : next;

  const [before, after, parts] = [previous, next, onto].map((value) => partsOf(kind, value));
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const [was, now, own] = [before, after, parts].map((side) => (side.has(key) ? side.get(key) : ABSENT));
    const value = carryOver(was, now, own, depth + 1);
    if (value === ABSENT) parts.delete(key);
    else parts.set(key, value);
  }
  return joinParts(kind, parts, onto);
}

function carryItems(previous: unknown[], next: unknown[], onto: unknown, depth: number): unknown {
  const own = Array.isArray(onto) ? onto : [];
  const isTuple = own.length === previous.length && own.length === next.length;
  if (isTuple) return own.map((item, index) => carryOver(previous[index], next[index], item, depth + 1));

  const gone = [...previous];
  const fresh = next.filter((item) => {
    const index = gone.findIndex((old) => deepEqual(old, item));
    if (index >= 0) gone.splice(index, 1);
    return index < 0;
  });
  const isEdit = (item: unknown, old: unknown): boolean =>
    idOf(item) === undefined ? shareData(old, item) : idOf(item) === idOf(old);
  const added = fresh.filter((item) => !gone.some((old) => isEdit(item, old)));
  const kept = own.filter((item) => !gone.some((old) => deepEqual(old, item)));
  return added.length || kept.length < own.length ? [...kept, ...added] : onto;
}

/** Whether one container looks like an edited copy of the other: some part that is not blank is the same in both. */
function shareData(a: unknown, b: unknown, depth = 0): boolean {
  const kind = kindOf(a);
  if (!kind || kind !== kindOf(b)) return depth > 0 && !!a && a !== true && deepEqual(a, b);
  const others = partsOf(kind, b);
  return (
    depth > MAX_DEPTH ||
    [...partsOf(kind, a)].some(([key, part]) => shareData(part, others.get(key), depth + 1))
  );
}

function partsOf(kind: Kind, value: unknown): Map<unknown, unknown> {
  const { names, values } = splitValue(kind, value);
  return new Map(values.map((part, index) => [names?.[index] ?? (kind === 'set' ? part : index), part]));
}
