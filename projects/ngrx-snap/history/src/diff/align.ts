// Matches the parts of a new value with those of the old one. `diff.ts` calls it for each container that changed.
import { idOf, type Parts } from 'ngrx-snap/internal';
import { keyAt } from './item-keys';

/** How the parts of a new value relate to those of the old one. */
export interface Alignment {
  /** For each new part, its old index, or -1 if it was added. */
  readonly sources: Int32Array;
  /** The new indexes of the parts that changed places: as few as explain the new order. */
  readonly moved: ReadonlySet<number>;
}

/** Matches parts by key. With `byPlace`, an item without an id also matches the one whose place it took. */
export function align(before: Parts, after: Parts, { byPlace }: { byPlace: boolean }): Alignment {
  const sources = new Int32Array(after.values.length).fill(-1);
  const same = (from: number, to: number): boolean =>
    (!after.names && before.values[from] === after.values[to]) ||
    Object.is(keyAt(before, from), keyAt(after, to));

  let start = 0;
  let oldEnd = before.values.length;
  let end = after.values.length;
  for (; start < oldEnd && start < end && same(start, start); start++) sources[start] = start;
  for (; start < oldEnd && start < end && same(oldEnd - 1, end - 1); oldEnd--, end--) {
    sources[end - 1] = oldEnd - 1;
  }

  // Filled backwards, so that `pop` matches duplicates in their order.
  const unmatched = new Map<unknown, number[]>();
  for (let from = oldEnd - 1; from >= start; from--) {
    if (oldEnd === end && same(from, from)) sources[from] = from;
    else append(unmatched, keyAt(before, from), from);
  }
  for (let to = start; to < end && unmatched.size; to++) {
    if (sources[to] < 0) sources[to] = unmatched.get(keyAt(after, to))?.pop() ?? -1;
  }

  if (byPlace) {
    const free = new Set([...unmatched.values()].flat());
    for (let to = start; to < end; to++) {
      if (sources[to] >= 0 || sources[to - 1] < 0) continue;
      const from = to === 0 ? 0 : sources[to - 1] + 1;
      const anonymous = idOf(before.values[from]) === undefined && idOf(after.values[to]) === undefined;
      if (anonymous && free.delete(from)) sources[to] = from;
    }
  }
  return { sources, moved: outOfOrder(sources, start, end) };
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The matched indexes that are not in the longest increasing subsequence of `sources`. */
function outOfOrder(sources: Int32Array, start: number, end: number): Set<number> {
  const moved = new Set<number>();
  const tails: number[] = [];
  const previous: number[] = [];
  for (let index = start; index < end; index++) {
    if (sources[index] < 0) continue;
    let low = 0;
    for (let high = tails.length; low < high;) {
      const middle = (low + high) >> 1;
      if (sources[tails[middle]] < sources[index]) low = middle + 1;
      else high = middle;
    }
    previous[index - start] = tails[low - 1] ?? -1;
    tails[low] = index;
    moved.add(index);
  }
  for (let index = tails.at(-1) ?? -1; index >= 0; index = previous[index - start]) moved.delete(index);
  return moved;
}
