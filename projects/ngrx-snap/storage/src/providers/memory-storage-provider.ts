import { Injectable } from '@angular/core';
import type { StorageProvider } from '../models';

/**
 * Keeps records for as long as the application runs. Stores that use one key follow each other, as tabs would.
 *
 * @example
 * withStorage('filters', MemoryStorageProvider);
 */
@Injectable({ providedIn: 'root' })
export class MemoryStorageProvider implements StorageProvider {
  private readonly texts = new Map<string, string>();
  private readonly watchers = new Set<(changed: string) => void>();

  get(key: string): string | null {
    return this.texts.get(key) ?? null;
  }

  set(key: string, text: string): void {
    this.texts.set(key, text);
    this.notify(key);
  }

  clear(key: string): void {
    if (this.texts.delete(key)) this.notify(key);
  }

  keys(prefix: string): string[] {
    return [...this.texts.keys()].filter((key) => key.startsWith(prefix));
  }

  watch(key: string, onChange: () => void): () => void {
    const watcher = (changed: string): void => void (changed === key && onChange());
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  private notify(key: string): void {
    for (const watcher of this.watchers) watcher(key);
  }
}
