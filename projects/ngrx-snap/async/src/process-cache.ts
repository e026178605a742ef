import type { ɵProcessValue } from 'ngrx-snap';
import { ANY_PARAMS, Entry, type Ordered, type Request, type Result } from './entry';
import type { LanePolicy } from './lane';
import { structuralKeys } from './structural-keys';

/** What happens to one set of params, whether or not it is the one shown. */
export interface ProcessEvent {
  readonly params: unknown;
  /** A call that now runs or is queued. */
  readonly began?: object;
  readonly ended?: object;
  /** Of two results for the same thing, that with the higher `order` is the newer. */
  readonly result?: Pick<Result, 'order' | 'status' | 'value' | 'error'>;
  /** The process showed these params, and was reset. */
  readonly cleared?: boolean;
}

export interface CacheOptions extends LanePolicy {
  readonly key?: true | ((params: unknown) => unknown);
  readonly maxKeys?: number;
}

/** The key of a process that has none, and of calls whose params are refused before they have one. */
export const NO_KEY = {};

/** The entries of one process, and who is told when they change. */
export class ProcessCache<Call extends Ordered = Ordered> {
  readonly entries = new Map<unknown, Entry<Call>>();
  readonly keyOf = structuralKeys();
  readonly listeners = new Set<(event: ProcessEvent) => void>();
  /** Told when `dump` would give something else. */
  readonly savers = new Set<() => void>();
  /** The entry of the last call. */
  current?: Entry<Call>;
  /** How many calls run or are queued, over all keys. */
  loading = 0;
  private currentOrder = 0;
  private savedCurrent?: Entry<Call>;
  /** The entries that may be evicted, least recently used first. */
  private readonly settled = new Set<Entry<Call>>();

  constructor(
    private readonly options: CacheOptions,
    private readonly onChange: (entry: Entry<Call>) => void,
  ) {}

  /** Throws what the user's `key` throws. A write is never shared or cached, so its body is not walked. */
  locate(params: unknown): [key: unknown, request: Request] {
    const { key, write } = this.options;
    const id = write && key !== true ? params : this.keyOf(params);
    return [key ? (key === true ? id : this.keyOf(key(params))) : NO_KEY, { params, id }];
  }

  /** The key's entry, safe from eviction until it is released or its lane has been used and is idle again. */
  take(key: unknown): Entry<Call> {
    const entry: Entry<Call> =
      this.entries.get(key) ?? new Entry(key, this.options, () => this.release(entry));
    this.entries.set(key, entry);
    this.settled.delete(entry);
    return entry;
  }

  release(entry: Entry<Call>): void {
    if (entry.removed || !entry.lane.idle) return;
    if (!entry.last && !entry.result) return this.remove(entry);

    const { maxKeys = 10_000 } = this.options;
    this.settled.add(entry);
    if (this.settled.size <= maxKeys) return;
    for (const oldest of this.settled) {
      if (oldest !== this.current) return this.remove(oldest);
    }
  }

  /** Makes it the entry that the process itself shows, unless a later call has chosen another. */
  follow(entry: Entry<Call>, order: number): void {
    if (order < this.currentOrder) return;
    this.current = entry;
    this.currentOrder = order;
  }

  begin(entry: Entry<Call>, call: Call): void {
    const { active } = entry;
    let index = active.length;
    while (index && active[index - 1].order > call.order) index--;
    active.splice(index, 0, call);
    if (active.at(-1) === call) entry.last = { params: call.params, id: call.id };
    this.loading++;
    this.changed(entry, { params: call.params, began: call });
  }

  /** Takes the call off those that are active, and shows its result, if any, in the same step. */
  end(entry: Entry<Call>, call: Call | undefined, result?: Result): void {
    if (entry.removed) return;
    const index = call ? entry.active.indexOf(call) : -1;
    if (index >= 0) this.loading -= entry.active.splice(index, 1).length;
    const before = entry.result;
    const shown = result && result.order >= (before?.order ?? 0);
    if (shown) entry.result = result;

    const about = result ?? call;
    this.changed(
      entry,
      about && about.id !== ANY_PARAMS ? { params: about.params, ended: call, result } : undefined,
    );
    if (shown && (this.current !== this.savedCurrent || !sameValue(result, before))) this.save();
  }

  /** Forgets the entry. Its lane is the caller's to abort. */
  clear(entry: Entry<Call>): void {
    const { params, status } = entry.snapshot();
    const known = status !== 'idle' && (entry.active.length || entry.result?.id !== ANY_PARAMS);
    for (const call of entry.active.slice()) this.end(entry, call);
    this.remove(entry);
    if (known) this.changed(entry, { params, cleared: true });
  }

  dump(): ɵProcessValue[] {
    const { current } = this;
    const entries = [...this.entries.values()].filter((entry) => entry !== current);
    return [...entries, current].flatMap((entry) => {
      const { id, params, value, updatedAt } = entry?.result ?? {};
      return updatedAt === undefined || id === ANY_PARAMS ? [] : [{ params, value, updatedAt }];
    });
  }

  restore({ params, value, updatedAt }: ɵProcessValue, transferred: boolean): void {
    const [key, request] = this.locate(params);
    const entry = this.take(key);
    const own = entry.result;
    const same = entry.valueFor(request);
    // What was asked for here is not replaced by the answer to something else.
    if (updatedAt > (own?.updatedAt ?? -1) && (same || !own?.order)) {
      const result: Result = { ...request, order: own?.order ?? 0, status: 'resolved', value, updatedAt };
      result.transferred = transferred || same?.transferred;
      entry.result = result;
      if (!entry.active.length) entry.last = request;
      this.follow(entry, 0);
      this.changed(entry, { params, result });
    }
    this.release(entry);
  }

  /** Tells the listener what there is, and then what happens. */
  watch(listener: (event: ProcessEvent) => void): () => void {
    for (const { result, active } of this.entries.values()) {
      if (result && result.id !== ANY_PARAMS) listener({ params: result.params, result });
      for (const call of active) listener({ params: call.params, began: call });
    }
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private remove(entry: Entry<Call>): void {
    entry.removed = true;
    this.entries.delete(entry.key);
    this.settled.delete(entry);
    if (this.current === entry) this.current = undefined;
    this.changed(entry);
    if (entry.result) this.save();
  }

  private changed(entry: Entry<Call>, event?: ProcessEvent): void {
    this.onChange(entry);
    if (event) for (const listener of this.listeners) listener(event);
  }

  private save(): void {
    this.savedCurrent = this.current;
    for (const saver of this.savers) saver();
  }
}

function sameValue(a: Result, b: Result | undefined): boolean {
  return !!b && a.id === b.id && a.value === b.value && a.updatedAt === b.updatedAt;
}
