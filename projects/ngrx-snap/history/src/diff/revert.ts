// Takes back what `diff.ts` found, on a state that others may have changed since. `planReversal` calls it.
import {
  deepEqual,
  idOf,
  joinParts,
  keepCollectionsWhole,
  type Parts,
  type Slices,
  splitValue,
} from 'ngrx-snap/internal';
import { append } from './align';
import type { Delta, Gap, Rearrangement, SliceDeltas, Touched } from './delta';
import { exactKindOf } from './item-keys';
import { KeyIndex } from './key-index';

type Entry = readonly [name: unknown, value: unknown];

/**
 * Takes deltas back. What is still as they left it becomes exactly what it was, and what others have changed
 * since stays. No argument is mutated, and the parts that the deltas do not touch keep their identity.
 */
export function revertSlices(state: Slices, deltas: SliceDeltas): Slices {
  const reversal = new Reversal();
  const reverted = { ...state };
  for (const { key, delta } of deltas) reverted[key] = reversal.revert(state[key], delta);
  if (reversal.conflicts) keepCollectionsWhole(reverted, state);
  return reverted;
}

class Reversal {
  /** How many changes were left alone because others had changed the same part. */
  conflicts = 0;

  revert(current: unknown, delta: Delta): unknown {
    if (!delta.kind) {
      if (deepEqual(current, delta.after)) return delta.before;
    } else if (exactKindOf(current) === delta.kind && Object.is(idOf(current), delta.id)) {
      const conflicts = this.conflicts;
      const reverted = joinParts(
        delta.kind,
        this.#revertParts(splitValue(delta.kind, current), delta),
        current,
      );
      if (delta.kind === 'object' && this.conflicts > conflicts) {
        keepCollectionsWhole(reverted as Slices, current as Slices);
      }
      return delta.before && deepEqual(reverted, delta.before) ? delta.before : reverted;
    }
    this.conflicts++;
    return current;
  }

  #revertParts(parts: Parts, delta: Rearrangement): Entry[] {
    const index = new KeyIndex(parts);
    const resized = parts.values.length !== delta.size;
    const found = locate(index, delta.touched, { resized });
    this.conflicts += delta.touched.length - found.size;

    const counts = new Map(delta.counts);
    const isBack = (key: unknown): boolean => {
      const expected = counts.get(key) ?? 0;
      if (index.count(key) <= expected) return false;
      counts.set(key, expected + 1);
      this.conflicts++;
      return true;
    };

    const staying: Entry[] = [];
    const moving = new Map<object, Entry>();
    for (const [at, current] of parts.values.entries()) {
      const part = found.get(at);
      if (part?.added) {
        if (deepEqual(current, part.added.value)) continue;
        this.conflicts++;
        // It stays, so the row that it had replaced must not come back beside it.
        counts.set(part.key, (counts.get(part.key) ?? 1) - 1);
      }
      const value = part?.delta ? this.revert(current, part.delta) : current;
      // A list whose length changes is no tuple, so an item that others have put back must not be doubled.
      if (part?.neighbours && resized && counts.has(value) && isBack(value)) continue;

      if (part?.moved) moving.set(part, [parts.names?.[at], value]);
      else staying.push([parts.names?.[at], value]);
    }

    return fillGaps(staying, delta, (part) =>
      'value' in part ? (isBack(part.key) ? undefined : [part.key, part.value]) : moving.get(part),
    );
  }
}

/** Where the touched parts are now. Those that others have removed are missing. */
function locate(
  index: KeyIndex,
  touched: readonly Touched[],
  { resized }: { resized: boolean },
): Map<number, Touched> {
  const found = new Map<number, Touched>();
  for (const part of touched) {
    // An item without an id is no longer recognised once others have edited it, but it may have kept its place.
    const place = part.neighbours && !resized && !found.has(part.index) ? part.index : undefined;
    const inPlace = place !== undefined && part.neighbours?.every(([at, key]) => index.isAt(key, at));
    const at = inPlace ? place : (index.find(part.key, part.index, found) ?? place);
    if (at !== undefined) found.set(at, part);
  }
  return found;
}

/** Puts parts back beside their old neighbours, or else at their old index. */
function fillGaps(
  staying: Entry[],
  { kind, gaps }: Rearrangement,
  entryOf: (part: Gap['parts'][number]) => Entry | undefined,
): Entry[] {
  if (!gaps.length) return staying;
  const index = new KeyIndex({
    names: kind === 'object' || kind === 'map' ? staying.map(([name]) => name) : undefined,
    values: staying.map(([, value]) => value),
  });

  const inserts = new Map<number, Entry[]>();
  for (const { index: expected, previous, next, parts } of gaps) {
    const left = previous && index.find(previous.key, expected - 1);
    const at = left === undefined ? ((next && index.find(next.key, expected)) ?? expected) : left + 1;
    for (const part of parts) {
      const entry = entryOf(part);
      if (entry) append(inserts, Math.min(at, staying.length), entry);
    }
  }
  return staying
    .flatMap((entry, at) => [...(inserts.get(at) ?? []), entry])
    .concat(inserts.get(staying.length) ?? []);
}
