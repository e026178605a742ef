// Reads a file that the monitor has exported. `MonitorClient` calls it for the Import button.
import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import type { StoreTimeline, TrackedStore } from '../timeline/tracked-store';
import { decode } from '../values/decode';
import { encode } from '../values/encode';
import { unmask } from '../values/unmask';
import type { Action } from './extension';

interface FileRow {
  readonly action: Action;
  readonly timestamp: number;
  readonly state: Slices;
  readonly skipped: boolean;
}

export const NOT_A_HISTORY = 'This file is not a history.';

/**
 * Replaces the timeline with an exported history, or leaves it as it is if the file is none. Returns a notice
 * for the monitor if the file was refused or something in it was left out.
 */
export function importHistory(timeline: StoreTimeline, file: unknown): string | undefined {
  const rows = readRows(file);
  if (typeof rows === 'string') return `${NOT_A_HISTORY} ${rows}`;

  const stores = new Map([...timeline.shown.keys()].map((store) => [store.name, store]));
  const names = [...new Set(rows.flatMap(({ state }) => Object.keys(state)))];
  if (!names.some((name) => stores.has(name))) {
    return `This history has none of the stores that are live: ${[...stores.keys()].join(', ')}.`;
  }

  const leftOut = new Set(names.filter((name) => !stores.has(name)).map((name) => `${name} (no such store)`));
  const readers = [...timeline.shown].map(
    ([store, state]) => [store, stateReader(store, state, leftOut)] as const,
  );
  const snapshots = rows.map(({ state }) => readers.map(([store, read]) => [store, read(state)] as const));

  timeline.restart(snapshots[0]);
  rows.slice(1).forEach(({ action, timestamp, skipped }, index) => {
    const row = timeline.record({ action, timestamp });
    for (const [store, state] of snapshots[index + 1]) timeline.amend(row, store, state);
    row.skipped = skipped;
  });
  const position = (file as Slices)['currentStateIndex'];
  if (typeof position === 'number') timeline.jump(position);

  const notices = [
    leftOut.size && `Imported without ${[...leftOut].join(', ')}.`,
    JSON.stringify(file).includes('\uFFFD') && 'Some characters are unreadable. Was the file saved as UTF-8?',
  ];
  return notices.filter(Boolean).join(' ') || undefined;
}

/** The rows of a file, or what is wrong with it. */
function readRows(file: unknown): FileRow[] | string {
  const { actionsById, computedStates, stagedActionIds: ids, skippedActionIds } = Object(file);
  if (!isPlainObject(actionsById) || !Array.isArray(computedStates) || !Array.isArray(ids)) {
    return 'It needs the "actionsById", "computedStates" and "stagedActionIds" that Export writes.';
  }
  if (!ids.length || ids.length !== computedStates.length) {
    return `It has ${ids.length} rows and ${computedStates.length} states.`;
  }

  const skippedIds = new Set(Array.isArray(skippedActionIds) ? skippedActionIds : []);
  const rows: FileRow[] = [];
  for (const [index, id] of ids.entries()) {
    const { action, timestamp } = (actionsById[id] ?? {}) as Slices;
    const state: unknown = computedStates[index]?.state;
    if (!isPlainObject(action) || typeof action['type'] !== 'string')
      return `Row ${id} has no action with a type.`;
    if (!isPlainObject(state)) return `Row ${id} has no state.`;
    rows.push({
      action: { ...action, type: action['type'] },
      timestamp: typeof timestamp === 'number' ? timestamp : Date.now(),
      state,
      skipped: skippedIds.has(id),
    });
  }
  return rows;
}

/** Reads one store's state from row after row. What does not differ from the row before keeps its objects. */
function stateReader(
  { name, map }: TrackedStore,
  current: Slices,
  leftOut: Set<string>,
): (row: Slices) => Slices {
  const texts = new Map(Object.keys(current).map((key) => [key, JSON.stringify(encode(current[key]))]));
  let state = current;

  return (row) => {
    if (!Object.hasOwn(row, name)) return state;
    const slices = row[name];
    if (!isPlainObject(slices)) {
      leftOut.add(`${name} (not a state)`);
      return state;
    }

    const changed: [string, unknown][] = [];
    for (const [key, data] of Object.entries(slices)) {
      if (!texts.has(key)) {
        if (!map) leftOut.add(`${name}.${key} (no such slice)`);
        continue;
      }
      try {
        const text = JSON.stringify(data);
        if (text !== texts.get(key)) changed.push([key, decode(data)]);
        texts.set(key, text);
      } catch {
        leftOut.add(`${name}.${key} (not plain data)`);
      }
    }
    if (!changed.length) return state;

    const next = { ...state, ...Object.fromEntries(changed) };
    state = map ? unmask(state, next, map) : next;
    return state;
  };
}
