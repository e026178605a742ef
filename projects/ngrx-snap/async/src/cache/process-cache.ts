// The entries of one process by key, and who is told when they change. Calls put their results here, and the
// signals, storage and mirrors read them.
import type { Outcome } from 'ngrx-snap';
import type { ProcessEvent, ProcessValue, ValueOrigin } from 'ngrx-snap/internal';
import type { QueuedCall } from '../calls/queued-call';
import { ANY_PARAMS, type CallRequest, NO_KEY } from '../calls/request';
import type { Settings } from '../process/settings';
import { Entry, type Result } from './entry';
import { RecencyList } from './recency-list';
import { structuralKeys } from './structural-keys';

/** A value that was invalidated must not be fresh again after a page load. */
type SavedValue = ProcessValue & { readonly stale?: boolean };

export class ProcessCache {
  readonly entries = new Map<unknown, Entry>();
  readonly keyOf = structuralKeys();
  /** Has the signals look at an entry again. */
  readonly onChange: (entry: Entry) => void;
  /** Told when `dump` would give something else. */
  readonly savers = new Set<() => void>();
  /** The entry of the last call. */
  current?: Entry;
  /** How many calls run or are queued, over all keys. */
  loading = 0;

  readonly #settings: Settings;
  readonly #listeners = new Set<(event: ProcessEvent) => void>();
  /** The entries that may be evicted. */
  readonly #settled = new RecencyList<Entry>();
  #currentOrder = 0;
  #savedCurrent?: Entry;

  constructor(settings: Settings, onChange: (entry: Entry) => void) {
    this.#settings = settings;
    this.onChange = onChange;
  }

  /** Throws what the user's `key` throws. A write is never shared or cached, so its body is not walked. */
  locate(params: unknown): CallRequest {
    const { key, write } = this.#settings;
    const id = write && key !== true ? params : this.keyOf(params);
    return { key: key ? (key === true ? id : this.keyOf(key(params))) : NO_KEY, params, id };
  }

  /** The key's entry, safe from eviction until it is released. */
  take(key: unknown): Entry {
    const known = this.entries.get(key);
    if (known) {
      this.#settled.delete(known);
      return known;
    }
    const entry = new Entry(key, this.#settings);
    this.entries.set(key, entry);
    return entry;
  }

  release(entry: Entry): void {
    if (entry.removed || entry.busy) return;
    if (!entry.last && !entry.result) return this.#remove(entry);

    const { maxKeys = 10_000 } = this.#settings;
    this.#settled.use(entry);
    const oldest = this.#settled.size > maxKeys && this.#settled.oldestExcept(this.current);
    if (!oldest) return;
    this.#remove(oldest);
    oldest.abandon();
  }

  /** Makes it the entry that the process itself shows, unless a later call has chosen another. */
  follow(entry: Entry, order: number): void {
    if (order < this.#currentOrder) return;
    this.current = entry;
    this.#currentOrder = order;
  }

  begin(entry: Entry, call: QueuedCall): void {
    entry.loading++;
    this.loading++;
    this.promote(entry, call);
  }

  /** Shows a call that is loading, if its `order` is now the highest. */
  promote(entry: Entry, call: QueuedCall): void {
    if (call.order >= (entry.newest?.order ?? 0)) {
      entry.newest = call;
      entry.last = call.request;
    }
    this.#changed(entry, call.request, { began: call });
  }

  /** Ends the call's loading and shows the result in one step. Either may be missing. */
  end(entry: Entry, call: QueuedCall | undefined, result?: Result): void {
    if (entry.removed) return;
    if (call) {
      entry.loading--;
      this.loading--;
      if (entry.newest === call) entry.newest = newestOf(entry.calls);
    }
    const before = entry.result;
    const shown = result && result.order >= (before?.order ?? 0);
    if (shown) entry.result = result;

    this.#changed(entry, (result ?? call)?.request, { ended: call, result });
    if (shown && (result.updatedAt ?? before?.updatedAt) !== undefined) this.#save();
  }

  /** Lets the entry's fresh result answer a call. */
  hit(entry: Entry, request: CallRequest, order: number): Outcome<unknown> {
    const result = entry.result as Result;
    entry.last = request;
    result.request = request;
    result.order = Math.max(result.order, order);
    result.transferred = false;
    if (!entry.busy) this.#settled.use(entry);
    this.follow(entry, order);
    this.#changed(entry, request, { result });
    if (this.savers.size && this.current !== this.#savedCurrent) this.#save();
    return { status: 'success', value: result.value };
  }

  invalidate({ result, calls }: Entry): void {
    for (const call of calls) {
      if (!call.execution) continue;
      call.outdated = true;
      call.shareable = false;
    }
    if (!result || result.stale) return;
    result.stale = true;
    this.#save();
  }

  /** Forgets the entry. Its calls are the caller's to abort. */
  clear(entry: Entry): void {
    const { request } = entry.snapshot();
    this.loading -= entry.loading;
    // A stored value may take its place.
    if (entry === this.current) this.#currentOrder = 0;
    this.#remove(entry);
    for (const call of entry.calls) if (call.admitted) this.#changed(entry, call.request, { ended: call });
    this.#changed(entry, request, { cleared: true });
  }

  dump(): SavedValue[] {
    const { current } = this;
    const entries = [...this.entries.values()].filter((entry) => entry !== current);
    return [...entries, current].flatMap((entry) => {
      const { request, value, updatedAt, stale } = entry?.result ?? {};
      if (updatedAt === undefined || !isKnown(request)) return [];
      const { params } = request;
      return stale ? { params, value, updatedAt, stale } : { params, value, updatedAt };
    });
  }

  restore({ params, value, updatedAt, stale }: SavedValue, from: ValueOrigin): void {
    const request = this.locate(params);
    const entry = this.take(request.key);
    const own = entry.result;
    const same = entry.valueFor(request);
    // A stored value for other params never replaces the result of a call made here.
    if (updatedAt > (own?.updatedAt ?? -1) && (same || !own?.order)) {
      const order = own?.order ?? 0;
      const transferred = from === 'server' || same?.transferred;
      entry.result = { request, order, status: 'resolved', value, updatedAt, stale, transferred };
      if (!entry.loading) entry.last = request;
      this.follow(entry, 0);
      this.#changed(entry, request, { result: entry.result });
    }
    this.release(entry);
  }

  /** Tells the listener what there is, and then what happens. */
  watch(listener: (event: ProcessEvent) => void): () => void {
    for (const { result, calls } of this.entries.values()) {
      if (isKnown(result?.request)) listener({ params: result.request.params, result });
      for (const call of calls) if (call.admitted) listener({ params: call.request.params, began: call });
    }
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #remove(entry: Entry): void {
    entry.removed = true;
    this.entries.delete(entry.key);
    this.#settled.delete(entry);
    if (this.current === entry) this.current = undefined;
    this.onChange(entry);
    if (entry.result) this.#save();
  }

  #changed(entry: Entry, request: CallRequest | undefined, event: Omit<ProcessEvent, 'params'>): void {
    this.onChange(entry);
    if (!this.#listeners.size || !isKnown(request)) return;
    for (const listener of this.#listeners) listener({ ...event, params: request.params });
  }

  #save(): void {
    this.#savedCurrent = this.current;
    for (const saver of this.savers) saver();
  }
}

function isKnown(request: CallRequest | undefined): request is CallRequest {
  return !!request && request.id !== ANY_PARAMS;
}

function newestOf(calls: readonly QueuedCall[]): QueuedCall | undefined {
  let newest: QueuedCall | undefined;
  for (const call of calls) if (call.admitted && call.order > (newest?.order ?? 0)) newest = call;
  return newest;
}
