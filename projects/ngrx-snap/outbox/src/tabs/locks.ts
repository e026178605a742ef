// Lets one tab at a time send the writes of a row. Without Web Locks that holds only within the page.

import type { BrowserWindow } from 'ngrx-snap/internal';

type Release = () => void;

export class Locks {
  readonly #held = new Set<string>();
  /** For each lock, a promise that this page's last request for it has ended. */
  readonly #freeing = new Map<string, Promise<unknown>>();
  readonly #window: BrowserWindow;

  constructor(window: BrowserWindow) {
    this.#window = window;
  }

  /** Takes all of these locks, or none if one is held. It never waits, because a frozen tab could be next in line. */
  async tryAcquire(names: readonly string[]): Promise<Release | undefined> {
    const releases = await Promise.all([...new Set(names)].map((name) => this.#tryOne(name)));
    const releaseAll = (): void => releases.splice(0).forEach((release) => release?.());
    return releases.every(Boolean) ? releaseAll : void releaseAll();
  }

  async #tryOne(name: string): Promise<Release | undefined> {
    if (this.#held.has(name)) return undefined;
    this.#held.add(name);
    const release = await this.#request(name);
    if (!release) return void this.#held.delete(name);

    // A frozen tab would keep the lock from all others.
    const { document } = this.#window;
    document.addEventListener('freeze', release);
    return () => {
      document.removeEventListener('freeze', release);
      this.#held.delete(name);
      release();
    };
  }

  #request(name: string): Promise<Release | undefined> {
    const { locks } = this.#window.navigator;
    const nothingToRelease: Release = () => undefined;
    if (!locks) return Promise.resolve(nothingToRelease);
    // The browser frees a lock a moment after it is let go, so the next request of this page waits for that.
    return new Promise((resolve) => {
      const hold = (lock: unknown): unknown =>
        lock ? new Promise<void>((release) => resolve(() => release())) : resolve(undefined);
      const request = async (): Promise<unknown> => locks.request(name, { ifAvailable: true }, hold);
      const ended = (this.#freeing.get(name) ?? Promise.resolve())
        .then(request)
        // A sandboxed page has no locks.
        .catch(() => resolve(nothingToRelease))
        .finally(() => this.#freeing.get(name) === ended && this.#freeing.delete(name));
      this.#freeing.set(name, ended);
    });
  }
}
