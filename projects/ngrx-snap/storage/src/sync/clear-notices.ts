// Tells other tabs that records were removed for good, by a logout or by `clearAll`. A tab cannot tell that from the
// missing record alone: where the browser has lost a record, saving it again is just what a tab should do.
import { injectWindow } from 'ngrx-snap/internal';

/** In localStorage, whatever the provider of the records. Its format is in docs/storage.md. */
export const NOTICES_KEY = 'ngrx-snap:cleared';
const MAX_NOTICES = 100;

export interface ClearNotices {
  /**
   * Call it before removing the record with this key, or all that have this prefix. It returns `false` if localStorage
   * has refused the notice, for which the removal may make room.
   */
  post(keyOrPrefix: string): boolean;
  /** The newest notice for any of these. Each notice differs from all others. */
  latest(keysOrPrefixes: readonly string[]): string | undefined;
}

export function injectClearNotices(): ClearNotices {
  const window = injectWindow();
  const read = (): string[] => window?.localStorage.getItem(NOTICES_KEY)?.split(' ') ?? [];

  return {
    post(keyOrPrefix) {
      const notice = `${hash(keyOrPrefix)}.${Math.random().toString(36).slice(2, 10)}`;
      return !!ifPossible(() => {
        window?.localStorage.setItem(NOTICES_KEY, [notice, ...read()].slice(0, MAX_NOTICES).join(' '));
        return true;
      });
    },
    latest(keysOrPrefixes) {
      const hashes = keysOrPrefixes.map(hash);
      return ifPossible(read)?.find((notice) => hashes.includes(notice.split('.')[0]));
    },
  };
}

/** FNV-1a, so that no user's id is left behind as text. */
function hash(text: string): string {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return (value >>> 0).toString(36);
}

/** localStorage may be blocked or full. The records are removed all the same. */
function ifPossible<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
