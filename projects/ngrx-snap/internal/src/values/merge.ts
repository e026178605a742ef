// The one three-way merge. Storage uses it for late hydration and other tabs, and DevTools for Skip.
import { deepEqual, isPlainObject, type SameInstance } from './deep-equal';
import { keepCollectionsWhole } from './keep-collections-whole';
import { type KeyedParts, keyedSplitter } from './keyed';
import { joinParts, kindOf } from './parts';
import type { Slices } from './slices';

const ABSENT = /* @__PURE__ */ Symbol();

/**
 * Three-way merge: what one side changed since `base` wins over what the other left alone, and `winner` settles
 * what both changed. Plain objects and maps merge by key. Sets, and arrays of distinct primitives or of objects
 * with an `id`, keep both sides' additions and removals. Parts that end up as they are in `local` keep their
 * identity, and no argument is mutated.
 */
export function merge<T>(
  base: T,
  local: T,
  other: T,
  winner: 'local' | 'other',
  sameInstance?: SameInstance,
): T {
  const equal = (a: unknown, b: unknown): boolean => deepEqual(a, b, sameInstance);
  const ancestors = new Set<unknown>();

  function mergeValue(base: unknown, local: unknown, other: unknown): unknown {
    if (equal(base, other) || equal(local, other)) return local;

    const kind = ancestors.has(local) ? undefined : kindOf(local);
    const split = kind && keyedSplitter(kind, equal);
    const localParts = split?.(local);
    const untouched = (): boolean => equal(base, local);
    // There is nothing in an empty value whose identity could be kept, which makes hydration cheap.
    if (!localParts?.size && untouched()) return other;

    const otherParts = localParts && split?.(other);
    // A list whose items could not be told apart is not an empty one: nobody can say what was added to it.
    const baseParts = otherParts && (split?.(base) ?? (Array.isArray(base) ? undefined : new Map()));
    if (!kind || !localParts || !otherParts || !baseParts)
      return winner === 'other' || untouched() ? other : local;

    ancestors.add(local);
    const parts: KeyedParts = new Map();
    for (const key of mergeOrder(baseParts, localParts, otherParts, winner)) {
      const value = mergeValue(partOf(baseParts, key), partOf(localParts, key), partOf(otherParts, key));
      if (value !== ABSENT) parts.set(key, value);
    }
    ancestors.delete(local);

    if (sameParts(parts, localParts)) return local;
    if (sameParts(parts, otherParts)) return other;
    const mixed = joinParts(kind, parts, local);
    if (isPlainObject(mixed)) keepCollectionsWhole(mixed, local as Slices, other as Slices);
    return mixed;
  }

  return mergeValue(base, local, other) as T;
}

function partOf(parts: KeyedParts, key: unknown): unknown {
  return parts.has(key) ? parts.get(key) : ABSENT;
}

function sameParts(a: KeyedParts, b: KeyedParts): boolean {
  return (
    a.size === b.size && sameOrder(a, b) && [...a].every(([key, value]) => Object.is(value, partOf(b, key)))
  );
}

function sameOrder(a: KeyedParts, b: KeyedParts): boolean {
  const inB = [...b.keys()].filter((key) => a.has(key));
  return [...a.keys()].filter((key) => b.has(key)).every((key, index) => Object.is(key, inB[index]));
}

/** The keys of both sides in the order of the side that moved any, the rest each before its own successor. */
function mergeOrder(
  base: KeyedParts,
  local: KeyedParts,
  other: KeyedParts,
  winner: 'local' | 'other',
): unknown[] {
  const localLeads = !sameOrder(base, local) && (winner === 'local' || sameOrder(base, other));
  const [leader, follower] = localLeads ? [local, other] : [other, local];

  const before = new Map<unknown, unknown[]>();
  let run: unknown[] = [];
  for (const key of follower.keys()) {
    if (!leader.has(key)) {
      run.push(key);
    } else if (run.length) {
      before.set(key, run);
      run = [];
    }
  }
  return [...leader.keys()].flatMap((key) => [...(before.get(key) ?? []), key]).concat(run);
}
