import { inject, Injectable } from '@angular/core';
import { injectWindow } from 'ngrx-snap/internal';
import type { StorageProvider } from '../models';
import { PAGE_EVENTS } from '../page/page-events';
import { unavailable } from './unavailable';

/** What the providers over `localStorage` and `sessionStorage` share. */
export abstract class WebStorageProvider implements StorageProvider {
  protected abstract readonly name: 'localStorage' | 'sessionStorage';
  private readonly window = injectWindow();
  private readonly listen = inject(PAGE_EVENTS);

  get(key: string): string | null {
    return this.storage()?.getItem(key) ?? null;
  }

  set(key: string, text: string): void {
    this.storage()?.setItem(key, text);
  }

  clear(key: string): void {
    this.storage()?.removeItem(key);
  }

  keys(prefix: string): string[] {
    const storage = this.storage();
    const all = Array.from({ length: storage?.length ?? 0 }, (_, index) => storage?.key(index) ?? '');
    return all.filter((key) => key.startsWith(prefix));
  }

  watch(key: string, onChange: () => void): () => void {
    return this.listen(this.window, 'storage', (event) => {
      // An event without a key says that everything was cleared.
      if (((event as StorageEvent).key ?? key) === key) onChange();
    });
  }

  /** Looked up on each use, since the getter itself throws where storage is blocked. */
  private storage(): Storage | null {
    return this.window && (this.window[this.name] ?? unavailable(this.name));
  }
}

/**
 * Keeps records in `localStorage`: synchronous, and shared between tabs.
 *
 * @example
 * withStorage('prefs', LocalStorageProvider);
 */
@Injectable({ providedIn: 'root' })
export class LocalStorageProvider extends WebStorageProvider {
  protected readonly name = 'localStorage';
}

/**
 * Keeps records in `sessionStorage`: synchronous, and for this tab only.
 *
 * @example
 * withStorage('checkout', SessionStorageProvider);
 */
@Injectable({ providedIn: 'root' })
export class SessionStorageProvider extends WebStorageProvider {
  protected readonly name = 'sessionStorage';
}
