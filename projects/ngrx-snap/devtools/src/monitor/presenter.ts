// Puts states and rows into the form that the monitor shows. All data that `MonitorClient` sends passes
// through here, so that `map` always applies.
import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import type { RowInfo, StoreTimeline, TrackedStore } from '../timeline/tracked-store';
import { encode } from '../values/encode';
import { redact } from '../values/redact';
import type { Action } from './extension';

export class Presenter {
  private readonly states = new WeakMap<Slices, unknown>();
  private readonly slices = new WeakMap<object, unknown>();
  private readonly fields = new WeakMap<RowInfo, object>();
  private readonly lengths = new WeakMap<object, number>();

  constructor(private readonly report: (error: unknown) => void) {}

  state(states: ReadonlyMap<TrackedStore, Slices>): Record<string, unknown> {
    return Object.fromEntries(
      [...states].map(([store, state]) => [store.name, this.storeState(store, state)]),
    );
  }

  action(info: RowInfo): Action {
    if ('action' in info) return info.action;

    const { source, label, payload, args, duration, state } = info;
    const show = (value: unknown): unknown =>
      source.map ? redact(encode(value), this.storeState(source, state)) : encode(value);
    const fields = cached(this.fields, info, () => ({
      ...(payload !== undefined && { payload: show(payload) }),
      ...(args && { args: show(args) }),
      ...(duration !== undefined && { duration }),
    }));
    return { type: `[${source.name}] ${label}`, ...fields };
  }

  /** The whole timeline as Redux DevTools' "lifted state". */
  history(timeline: StoreTimeline): object {
    const timestamp = timeline.rows[0]?.info.timestamp ?? Date.now();
    const rows = [{ id: 0, info: { action: { type: '@@INIT' }, timestamp } }, ...timeline.rows];
    const entry = (info: RowInfo): object => ({
      type: 'PERFORM_ACTION',
      action: this.action(info),
      timestamp: info.timestamp,
    });
    return {
      actionsById: Object.fromEntries(rows.map(({ id, info }) => [id, entry(info)])),
      computedStates: timeline.snapshots().map((states) => ({ state: this.state(states) })),
      stagedActionIds: rows.map(({ id }) => id),
      skippedActionIds: timeline.rows.filter((row) => row.skipped).map(({ id }) => id),
      currentStateIndex: timeline.position,
      nextActionId: timeline.nextId,
    };
  }

  /** How many of the newest rows fit into a history of about this many characters. */
  rowsThatFit(timeline: StoreTimeline, limit: number): number {
    const snapshots = timeline.snapshots().reverse();
    let length = 0;
    const tooMany = snapshots.findIndex((states, age) => {
      for (const shown of Object.values(this.state(states))) {
        for (const part of isPlainObject(shown) ? Object.values(shown) : [shown]) length += this.length(part);
      }
      const row = timeline.rows.at(-1 - age);
      if (row) length += this.length(this.action(row.info));
      return length > limit;
    });
    return tooMany < 0 ? timeline.rows.length : Math.max(tooMany - 1, 0);
  }

  private storeState({ map }: TrackedStore, state: Slices): unknown {
    return cached(this.states, state, () => {
      try {
        const shown = map ? map(state) : state;
        if (!isPlainObject(shown)) return encode(shown);
        const slices = Object.entries(shown).map(([key, slice]) => [key, cached(this.slices, slice, encode)]);
        return Object.fromEntries(slices);
      } catch (error) {
        this.report(error);
        return { $omitted: 'the map of this store threw an error' };
      }
    });
  }

  private length(data: unknown): number {
    return cached(this.lengths, data, () => JSON.stringify(data).length);
  }
}

function cached<T>(cache: WeakMap<object, T>, key: unknown, compute: (key: unknown) => T): T {
  if (typeof key !== 'object' || !key) return compute(key);
  if (!cache.has(key)) cache.set(key, compute(key));
  return cache.get(key) as T;
}
