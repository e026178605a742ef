// The history of all stores, with jumping and skipping. `MonitorClient` records into it, and `Presenter` reads it.
import { merge, type Slices } from 'ngrx-snap/internal';

/** The state of each store at one moment. */
export type Snapshot<Store> = Map<Store, Slices>;

interface Change<Store> {
  readonly store: Store;
  readonly previous: Slices;
  readonly state: Slices;
  /** `state`, less the changes of the rows that are skipped. */
  result: Slices;
}

export interface Row<Store, Info> {
  readonly id: number;
  readonly info: Info;
  changes: Change<Store>[];
  skipped: boolean;
}

/**
 * States are kept by reference. A row holds only the stores that it changed, so that recording costs
 * the same however many there are. Ids follow the monitor's: row 0 is the state before the oldest row.
 */
export class Timeline<Store, Info> {
  rows: Row<Store, Info>[] = [];
  nextId = 1;

  private base: Snapshot<Store> = new Map();
  private head: Snapshot<Store> = new Map();
  /** Set while the stores show another row than the newest. */
  private past?: { readonly id: number; readonly states: Snapshot<Store> };

  /** What the stores should show. */
  get shown(): ReadonlyMap<Store, Slices> {
    return this.past?.states ?? this.head;
  }

  get newest(): ReadonlyMap<Store, Slices> {
    return this.head;
  }

  get oldest(): ReadonlyMap<Store, Slices> {
    return this.base;
  }

  get inPast(): boolean {
    return !!this.past;
  }

  /** The position of the shown row, where row 0 has position 0. */
  get position(): number {
    const { past, rows } = this;
    return past ? rows.filter(({ id }) => id <= past.id).length : rows.length;
  }

  /** A store has its first state in all the rows before it came. */
  add(store: Store, state: Slices): void {
    for (const states of [this.base, this.head, this.past?.states]) states?.set(store, state);
  }

  remove(store: Store): void {
    for (const states of [this.base, this.head, this.past?.states]) states?.delete(store);
  }

  /** Appends a row. If it changes a store, what is shown becomes the present. */
  record(info: Info, store?: Store, state?: Slices): Row<Store, Info> {
    const row: Row<Store, Info> = { id: this.nextId, info, changes: [], skipped: false };
    this.nextId++;
    this.rows.push(row);
    if (store && state) this.amend(row, store, state);
    return row;
  }

  /** Adds a change to the newest row. */
  amend(row: Row<Store, Info>, store: Store, state: Slices): void {
    const { past } = this;
    this.past = undefined;
    if (past) for (const [other, shown] of past.states) this.change(row, other, shown);
    this.change(row, store, state);
  }

  /** Folds the oldest rows into row 0 until `count` others are left. */
  trim(count: number): void {
    while (this.rows.length > count) this.apply(this.rows.shift(), this.base);
  }

  /** Shows the row with this id, and tells whether there is one. */
  jump(id: number): boolean {
    if (id !== 0 && !this.rows.some((row) => row.id === id)) return false;
    this.show(id);
    return true;
  }

  /** Skips rows or puts them back, and replays the history on that footing. */
  skip(isSkipped: (row: Row<Store, Info>) => boolean): void {
    const head = new Map(this.base);
    for (const row of this.rows) {
      row.skipped = isSkipped(row);
      for (const change of row.changes) {
        const current = head.get(change.store);
        if (!current) continue;
        change.result = row.skipped ? current : replay(change, current);
        head.set(change.store, change.result);
      }
    }
    this.head = head;
    if (this.past) this.show(this.past.id);
  }

  /** Drops the skipped rows. No state changes. */
  sweep(): void {
    this.rows = this.rows.filter((row) => !row.skipped);
    if (this.past) this.show(this.past.id);
  }

  /** Forgets all rows and makes these states row 0. */
  restart(states: Iterable<readonly [Store, Slices]>): void {
    this.base = new Map(states);
    this.head = new Map(this.base);
    this.past = undefined;
    this.rows = [];
    this.nextId = 1;
  }

  /** The states at row 0 and at each further row. */
  snapshots(): Snapshot<Store>[] {
    const snapshots = [new Map(this.base)];
    for (const row of this.rows) snapshots.push(this.apply(row, new Map(snapshots.at(-1))));
    return snapshots;
  }

  private show(id: number): void {
    const rows = this.rows.filter((row) => row.id <= id);
    const states = new Map(this.base);
    for (const row of rows) this.apply(row, states);
    this.past = rows.length < this.rows.length ? { id, states } : undefined;
  }

  private change(row: Row<Store, Info>, store: Store, state: Slices): void {
    const newest = this.head.get(store);
    if (!newest || newest === state) return;

    const index = row.changes.findIndex((change) => change.store === store);
    const previous = index < 0 ? newest : row.changes.splice(index, 1)[0].previous;
    row.changes.push({ store, previous, state, result: state });
    this.head.set(store, state);
  }

  private apply(row: Row<Store, Info> | undefined, states: Snapshot<Store>): Snapshot<Store> {
    for (const { store, result } of row?.changes ?? []) if (states.has(store)) states.set(store, result);
    return states;
  }
}

/** Makes a recorded change to a state that may differ from the one it was first made to. */
function replay({ previous, state }: Change<unknown>, current: Slices): Slices {
  if (current === previous) return state;

  // Slices that no skipped row touched keep the very objects of the recording.
  const untouched = Reflect.ownKeys(state).filter((key) => Object.is(current[key], previous[key]));
  const local = { ...current, ...Object.fromEntries(untouched.map((key) => [key, state[key]])) };
  return merge(previous, local, state, 'other');
}
