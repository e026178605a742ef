// Works out what a patch changed, in a form that `revert.ts` can take back later. `Recorder` calls it for each step.
import { deepEqual, idOf, type Kind, type Parts, type Slices, splitValue } from 'ngrx-snap/internal';
import { align } from './align';
import type { Delta, Gap, Rearrangement, SliceDeltas, Touched } from './delta';
import { exactKindOf, isSmall, keyAt, LARGE } from './item-keys';

const MAX_DEPTH = 100;

/** The parts of large new values. The next change starts from them, and listing an entity map is half of the work. */
export type Memo = WeakMap<object, Parts>;

/** The deltas of those of `keys` that differ by more than identity. */
export function diffSlices(
  before: Slices,
  after: Slices,
  keys: readonly PropertyKey[],
  memo?: Memo,
): SliceDeltas {
  const deltas = [];
  for (const key of keys) {
    const delta = diff(before[key], after[key], [], memo);
    if (delta) deltas.push({ key, delta });
  }
  return deltas;
}

function diff(
  before: unknown,
  after: unknown,
  ancestors: readonly unknown[],
  memo?: Memo,
): Delta | undefined {
  if (Object.is(before, after)) return undefined;
  const kind = exactKindOf(after);
  if (!kind) return deepEqual(before, after) ? undefined : { before, after };
  if (kind !== exactKindOf(before) || ancestors.length > MAX_DEPTH || ancestors.includes(after)) {
    return { before, after };
  }

  const delta = diffParts(kind, before as object, after as object, [...ancestors, after], memo);
  // Another entity took this one's place. Their fields must never be mixed.
  return delta && delta.id !== idOf(before) && delta.touched.length > 1 ? { before, after } : delta;
}

function diffParts(
  kind: Kind,
  before: object,
  after: object,
  ancestors: readonly unknown[],
  memo?: Memo,
): Rearrangement | undefined {
  const old = memo?.get(before) ?? splitValue(kind, before);
  const now = splitValue(kind, after);
  memo?.delete(before);
  if (kind === 'object' && now.values.length > LARGE) memo?.set(after, now);
  // To a set, members that only look alike are different members.
  const keyed = (parts: Parts): Parts => (kind === 'set' ? { ...parts, names: parts.values } : parts);
  const { sources, moved } = align(keyed(old), keyed(now), { byPlace: kind === 'array' });

  const touched: Touched[] = [];
  const departed = new Map<number, Touched>();
  const targets = new Int32Array(old.values.length).fill(-1);
  for (let index = 0; index < sources.length; index++) {
    const from = sources[index];
    const value = now.values[index];
    if (from < 0) {
      touched.push({ key: keyAt(now, index), index, added: { value } });
      continue;
    }
    const delta = diff(old.values[from], value, ancestors, memo);
    const isMoved = moved.has(index);
    if (!isMoved) targets[from] = index;
    if (!delta && !isMoved) continue;

    const neighbours =
      delta && kind === 'array' && idOf(value) === undefined ? around(now, index) : undefined;
    const part = { key: keyAt(now, index), index, delta, moved: isMoved, neighbours };
    touched.push(part);
    if (isMoved) departed.set(from, part);
  }

  const gaps = findGaps(old, targets, departed);
  if (!touched.length && !gaps.length) return undefined;

  const mayBeSmall = old.values.length < LARGE && touched.every(({ delta }) => !delta?.kind || delta.before);
  return {
    kind,
    id: idOf(after),
    size: sources.length,
    before: mayBeSmall && isSmall(before) ? before : undefined,
    touched,
    gaps,
    counts: now.names ? undefined : countReturning(now, touched, gaps),
  };
}

function around(parts: Parts, index: number): Touched['neighbours'] {
  return [index - 1, index + 1].filter((at) => at in parts.values).map((at) => [at, keyAt(parts, at)]);
}

function findGaps(old: Parts, targets: Int32Array, departed: Map<number, Touched>): Gap[] {
  const gaps: Gap[] = [];
  let open: Gap | undefined;
  let stayed = 0;
  for (let from = 0; from < targets.length; from++) {
    if (targets[from] >= 0) {
      if (open) open.next = { key: keyAt(old, from) };
      open = undefined;
      stayed++;
      continue;
    }
    if (!open) {
      open = { index: stayed, previous: from ? { key: keyAt(old, from - 1) } : undefined, parts: [] };
      gaps.push(open);
    }
    open.parts.push(departed.get(from) ?? { key: keyAt(old, from), value: old.values[from] });
  }
  return gaps;
}

function countReturning(now: Parts, touched: Touched[], gaps: Gap[]): Map<unknown, number> | undefined {
  const counts = new Map<unknown, number>();
  for (const { parts } of gaps) for (const part of parts) if ('value' in part) counts.set(part.key, 0);
  for (const { delta } of touched)
    if (delta && !delta.kind && !exactKindOf(delta.before)) counts.set(delta.before, 0);
  if (!counts.size) return undefined;

  for (let index = 0; index < now.values.length; index++) {
    const key = keyAt(now, index);
    const count = counts.get(key);
    if (count !== undefined) counts.set(key, count + 1);
  }
  return counts;
}
