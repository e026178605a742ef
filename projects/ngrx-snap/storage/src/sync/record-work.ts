import { inject, InjectionToken, PendingTasks } from '@angular/core';
import type { StorageProvider } from '../models';

const WORK = /* @__PURE__ */ new InjectionToken<Map<StorageProvider, Map<string, Promise<void>>>>(
  'ngrx-snap storage work',
  { factory: () => new Map() },
);

/** Stands after a prefix for the rest of any key. */
const ANY_KEY = '\0';

/** The work under way on a provider's records, so that a store that comes back to one reads what was last saved. */
export interface RecordWork {
  pending(key: string): Promise<unknown> | undefined;
  /** The work on all records whose keys start with this. */
  pendingUnder(prefix: string): Promise<unknown>;
  /** The application is not stable until `work` ends. */
  add(key: string, work: Promise<void>): void;
  /** Like `add`, for all records whose keys start with this. */
  addUnder(prefix: string, work: Promise<void>): void;
}

export function injectRecordWork(provider: StorageProvider): RecordWork {
  const tasks = inject(PendingTasks);
  const byProvider = inject(WORK);
  const byKey = byProvider.get(provider) ?? new Map<string, Promise<void>>();
  byProvider.set(provider, byKey);

  function add(key: string, work: Promise<void>): void {
    const endTask = tasks.add();
    const all = Promise.all([byKey.get(key), work]).then(() => {
      if (byKey.get(key) === all) byKey.delete(key);
      endTask();
    });
    byKey.set(key, all);
  }

  return {
    add,
    addUnder: (prefix, work) => add(prefix + ANY_KEY, work),
    pending(key) {
      const covers = (name: string): boolean =>
        name.endsWith(ANY_KEY) ? key.startsWith(name.slice(0, -1)) : name === key;
      const found = [...byKey].filter(([name]) => covers(name));
      return found.length ? Promise.all(found.map(([, work]) => work)) : undefined;
    },
    pendingUnder: (prefix) => Promise.all([...byKey].map(([key, work]) => key.startsWith(prefix) && work)),
  };
}
