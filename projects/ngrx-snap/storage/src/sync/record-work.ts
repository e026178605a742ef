import { inject, InjectionToken, PendingTasks } from '@angular/core';
import type { StorageProvider } from '../models';

const WORK = /* @__PURE__ */ new InjectionToken<Map<StorageProvider, Map<string, Promise<void>>>>(
  'ngrx-snap storage work',
  { factory: () => new Map() },
);

/** The work under way on a provider's records, so that a store that comes back to one reads what was last saved. */
export interface RecordWork {
  pending(key: string): Promise<void> | undefined;
  /** The work on all records whose keys start with this. */
  pendingUnder(prefix: string): Promise<unknown>;
  /** The application is not stable until `work` ends. */
  add(key: string, work: Promise<void>): void;
}

export function injectRecordWork(provider: StorageProvider): RecordWork {
  const tasks = inject(PendingTasks);
  const byProvider = inject(WORK);
  const byKey = byProvider.get(provider) ?? new Map<string, Promise<void>>();
  byProvider.set(provider, byKey);

  return {
    pending: (key) => byKey.get(key),
    pendingUnder: (prefix) => Promise.all([...byKey].map(([key, work]) => key.startsWith(prefix) && work)),
    add(key, work) {
      const endTask = tasks.add();
      const all = Promise.all([byKey.get(key), work]).then(() => {
        if (byKey.get(key) === all) byKey.delete(key);
        endTask();
      });
      byKey.set(key, all);
    },
  };
}
