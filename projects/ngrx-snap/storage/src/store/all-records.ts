// Lists and removes all records of one user, whether their stores are alive or not. `injectStorage` calls it.
import { inject, untracked } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import { CLEAR_LISTENERS, injectSessions, OUTBOX_MARK, userName } from 'ngrx-snap/internal';
import type { StorageProvider } from '../models';
import type { KeySpace } from '../provide-storage';
import { injectClearNotices, NOTICES_KEY } from '../sync/clear-notices';
import { injectRecordWork } from '../sync/record-work';
import { storageError } from '../sync/storage-error';
import { LIVE_SELECTORS } from './live-selectors';

interface AllRecords {
  keys(): Promise<string[]>;
  clearAll(options?: { user?: string | number }): Promise<void>;
}

export function injectAllRecords(provider: StorageProvider, space: KeySpace): AllRecords {
  const selectors = inject(LIVE_SELECTORS);
  const listeners = inject(CLEAR_LISTENERS);
  const sessions = injectSessions();
  const work = injectRecordWork(provider);
  const notices = injectClearNotices();

  function currentPrefix(): string | undefined {
    if (!provider.keys) throw new SnapError('unsupported', 'This storage provider has no "keys" method.');
    if (sessions && !space.scope) {
      throw new SnapError(
        'misuse',
        `With "scoped: false", the shared keys cannot be told from the users' own.`,
      );
    }
    return untracked(space.currentPrefix);
  }

  async function keysUnder(prefix: string): Promise<string[]> {
    try {
      await work.pendingUnder(prefix);
      return ((await provider.keys?.(prefix)) ?? []).filter(
        (key) => key.startsWith(prefix) && key !== NOTICES_KEY,
      );
    } catch (cause) {
      throw storageError(cause, `${prefix}*`, 'read-failed');
    }
  }

  async function remove(key: string): Promise<void> {
    try {
      await provider.clear(key);
    } catch (cause) {
      throw storageError(cause, key, 'write-failed');
    }
  }

  async function removeUnder(prefix: string): Promise<void> {
    const removals = (await keysUnder(prefix)).map(remove);
    await Promise.allSettled(removals);
    await Promise.all(removals);
  }

  return {
    async keys() {
      const prefix = currentPrefix();
      if (prefix === undefined) return [];
      const keys = await keysUnder(prefix);
      // An answer for one user must not reach the next.
      if (prefix !== currentPrefix()) return [];
      return keys
        .filter((key) => !key.endsWith(':unreadable') && !key.startsWith(prefix + OUTBOX_MARK))
        .map((key) => key.slice(prefix.length));
    },

    async clearAll({ user } = {}) {
      const own = currentPrefix();
      if (user !== undefined && userName(user) === undefined) {
        throw new SnapError('misuse', 'clearAll() got an empty user. Leave "user" out for the current one.');
      }
      const prefix = user === undefined ? own : space.prefixOf(user);
      const hasNeitherPrefixNorUser = !(prefix ?? space.prefixOf(null));
      if (hasNeitherPrefixNorUser) {
        throw new SnapError('misuse', 'clearAll() needs a prefix or a user, to tell our keys from others.');
      }
      // Nobody is logged in, and the prefix alone would match the records of every user.
      if (prefix === undefined) return;

      const isPosted = notices.post(prefix);
      untracked(() => sessions?.catchUp());
      const affected = [...selectors].filter((selector) => selector.usesRecordUnder(provider, prefix));
      for (const selector of affected) void selector.clear();
      for (const listener of [...listeners]) listener(provider, prefix);
      const removal = removeUnder(prefix).then(() => {
        if (!isPosted) notices.post(prefix);
      });
      // Records that are opened from now on wait for the removal.
      work.addUnder(
        prefix,
        removal.catch(() => undefined),
      );
      untracked(() => affected.forEach((selector) => selector.startOver()));
      await removal;
    },
  };
}
