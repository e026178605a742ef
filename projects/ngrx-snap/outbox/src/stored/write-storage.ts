// The stored writes of one outbox and one user: a key for each, so that storing one never touches the others. Every
// change is passed on to the other tabs.
import { OUTBOX_MARK } from 'ngrx-snap/internal';
import { type StorageProvider, ɵstorageError } from 'ngrx-snap/storage';
import type { OutboxOptions } from '../models';
import type { Tabs } from '../tabs/tabs';
import { type Entry, formatEntry, parseEntry } from './entry';

export interface WriteStorageSetup {
  readonly provider: StorageProvider;
  /** The prefix and the scope. */
  readonly prefix: string;
  readonly key: string;
  /** Set if the prefix does not say who the user is. */
  readonly user: string | undefined;
  readonly options: OutboxOptions;
  readonly tabs: Tabs;
  /** The removal by `clearAll` of this key, if one is under way. */
  removalOf(key: string): Promise<unknown> | undefined;
  report(error: unknown): void;
}

export class WriteStorage {
  /** What the keys of its writes start with. */
  readonly base: string;
  /** The text of each write as this tab last read or wrote it. */
  readonly #texts = new Map<string, string>();
  readonly #unstored = new Set<string>();
  /** The last operation on each write, which the next one waits for. */
  readonly #turns = new Map<string, Promise<unknown>>();
  readonly #setup: WriteStorageSetup;

  constructor(setup: WriteStorageSetup) {
    this.#setup = setup;
    const name = [setup.key, setup.user].flatMap((part) =>
      part === undefined ? [] : encodeURIComponent(part),
    );
    this.base = `${setup.prefix}${OUTBOX_MARK}${name.join('@')}:`;
  }

  /** Calls back with each write that another tab stores, or with `null` for one that it removes. */
  watch(listener: (id: string, entry: Entry | null) => void): () => void {
    return this.#setup.tabs.listen(this, ({ key, text }) => {
      if (!key.startsWith(this.base)) return;
      const id = key.slice(this.base.length);
      const entry = this.#take(id, text);
      if (entry !== undefined) listener(id, entry);
    });
  }

  /** The writes that this tab does not know as they are stored now, with `null` for those that have gone. */
  async readChanges(): Promise<Map<string, Entry | null>> {
    const keys = await this.#keys(this.base);
    const ids = new Set([...this.#texts.keys(), ...keys.map((key) => key.slice(this.base.length))]);
    const entries = await Promise.all([...ids].map((id) => this.readIfChanged(id)));
    const changes = new Map<string, Entry | null>();
    [...ids].forEach((id, index) => {
      const entry = entries[index];
      // A write that was there may have been removed while the others were being read.
      if (entry === null || (entry && this.#texts.has(id))) changes.set(id, entry);
    });
    return changes;
  }

  /** The same for one write: `undefined` if it is as this tab knows it, or cannot be read. */
  readIfChanged(id: string): Promise<Entry | null | undefined> {
    return this.#inTurn(id, 'read-failed', async () => {
      const known = this.#texts.get(id);
      const text = await this.#setup.provider.get(this.base + id);
      // Another tab's message has overtaken this read.
      return known === this.#texts.get(id) ? this.#take(id, text ?? null) : undefined;
    });
  }

  /** Whether `add` has failed for this write, so that it exists only in this tab. */
  couldNotStore(id: string): boolean {
    return this.#unstored.has(id);
  }

  /** Whether the write has been removed from storage, by whichever tab. */
  async hasGone(id: string): Promise<boolean> {
    const isMissing = await this.#inTurn(
      id,
      'read-failed',
      async () => !(await this.#setup.provider.get(this.base + id)),
    );
    return !!isMissing && !this.couldNotStore(id);
  }

  /** Returns whether it is stored. */
  async add(entry: Entry): Promise<boolean> {
    const isStored = !!(await this.#inTurn(entry.id, 'write-failed', () => this.#set(entry)));
    if (!isStored) this.#unstored.add(entry.id);
    return isStored;
  }

  /** Replaces a write, unless it has been removed or was never stored. Returns whether it is stored. */
  async update(entry: Entry): Promise<boolean> {
    const { id } = entry;
    const exists = async (): Promise<boolean> =>
      this.#texts.has(id) && !!(await this.#setup.provider.get(this.base + id));
    return !!(await this.#inTurn(id, 'write-failed', async () => (await exists()) && this.#set(entry)));
  }

  async remove(id: string): Promise<void> {
    this.#unstored.delete(id);
    await this.#inTurn(id, 'write-failed', async () => {
      await this.#setup.provider.clear(this.base + id);
      this.#texts.delete(id);
      this.#setup.tabs.post(this, { key: this.base + id, text: null });
    });
  }

  /** Of these writes, those that no other stored write of this user names, in whichever outbox. */
  async unreferenced(ids: ReadonlySet<string>): Promise<string[]> {
    const { provider, prefix } = this.#setup;
    const keys = await this.#keys(prefix + OUTBOX_MARK);
    const others = keys.filter((key) => !(key.startsWith(this.base) && ids.has(key.slice(this.base.length))));
    const texts = await Promise.all(others.map(async (key) => provider.get(key)));
    // By text, so that writes count which this outbox could not decode.
    const named = new Set(texts.flatMap((text) => text?.match(/[\da-f-]{36}/g) ?? []));
    return [...ids].filter((id) => !named.has(id));
  }

  async #keys(prefix: string): Promise<string[]> {
    try {
      return ((await this.#setup.provider.keys?.(prefix)) ?? []).filter((key) => key.startsWith(prefix));
    } catch (cause) {
      throw ɵstorageError(cause, `${prefix}*`, 'read-failed');
    }
  }

  async #set(entry: Entry): Promise<true> {
    const key = this.base + entry.id;
    const text = formatEntry(entry, this.#setup.options);
    await this.#setup.provider.set(key, text);
    this.#texts.set(entry.id, text);
    this.#setup.tabs.post(this, { key, text });
    return true;
  }

  #take(id: string, text: string | null): Entry | null | undefined {
    if (text === (this.#texts.get(id) ?? null)) return undefined;
    if (text === null) {
      this.#texts.delete(id);
      return null;
    }
    this.#texts.set(id, text);
    // A provider can fail after it has stored.
    this.#unstored.delete(id);
    try {
      return parseEntry(this.base + id, text, this.#setup.options);
    } catch (error) {
      this.#setup.report(error);
      return undefined;
    }
  }

  /** Starts at once if nothing is under way, since the page may be about to close. It reports and never rejects. */
  #inTurn<T>(
    id: string,
    code: 'read-failed' | 'write-failed',
    act: () => Promise<T>,
  ): Promise<T | undefined> {
    // `clearAll` would remove a new write with the old ones.
    const earlier = this.#turns.get(id) ?? this.#setup.removalOf(this.base + id);
    const result = (earlier?.then(act) ?? act())
      .catch((cause) => void this.#setup.report(ɵstorageError(cause, this.base + id, code)))
      .finally(() => this.#turns.get(id) === result && this.#turns.delete(id));
    this.#turns.set(id, result);
    return result;
  }
}
