// The open records of one provider in this application. The browser tells only other tabs of a write, and all records
// share one quota, so they tell each other. `StoredSlices` joins for the record that it has open.
import { inject, InjectionToken } from '@angular/core';
import type { StorageProvider } from '../models';

export type Resize = 'shrink' | 'grow';

export interface Neighbour {
  readonly key: string;
  /** Stores fewer process values, or all again. Returns `false` if it cannot, and otherwise the write, if that takes time. */
  resize(change: Resize): false | Promise<void> | undefined;
}

export class Neighbours {
  /** For each key, its users and what tells each of a change. */
  readonly #byKey = new Map<string, Map<Neighbour, () => void>>();

  /** Until the returned function is called. */
  join(record: Neighbour, onChange: () => void): () => void {
    const users = this.#byKey.get(record.key) ?? new Map<Neighbour, () => void>();
    this.#byKey.set(record.key, users.set(record, onChange));
    return () => {
      if (users.delete(record) && !users.size) this.#byKey.delete(record.key);
    };
  }

  /** Tells the other users of a record that this one has written or removed it. */
  announce(writer: Neighbour): void {
    for (const [user, onChange] of [...(this.#byKey.get(writer.key) ?? [])]) if (user !== writer) onChange();
  }

  /** Asks the first record of another key that has process values to give up. */
  makeRoomFor({ key }: Neighbour): ReturnType<Neighbour['resize']> {
    for (const users of this.#byKey.values()) {
      for (const user of users.keys()) {
        const write = user.key !== key && user.resize('shrink');
        if (write !== false) return write;
      }
    }
    return false;
  }

  /** Lets the records store their values again, when giving them up has not helped. */
  giveRoomBack(): void {
    for (const users of this.#byKey.values()) for (const user of users.keys()) void user.resize('grow');
  }
}

const NEIGHBOURS = /* @__PURE__ */ new InjectionToken<WeakMap<StorageProvider, Neighbours>>(
  'ngrx-snap open records',
  { factory: () => new WeakMap() },
);

export function injectNeighbours(provider: StorageProvider): Neighbours {
  const byProvider = inject(NEIGHBOURS);
  const neighbours = byProvider.get(provider) ?? new Neighbours();
  byProvider.set(provider, neighbours);
  return neighbours;
}
