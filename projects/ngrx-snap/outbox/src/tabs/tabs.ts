// Passes the changes of stored writes between tabs, and between the outboxes of one page.

import type { BrowserWindow } from 'ngrx-snap/internal';
import { Locks } from './locks';

const CHANNEL = 'ngrx-snap:outbox';

/** A write's key, and its new text or `null`. */
export interface Change {
  readonly key: string;
  readonly text: string | null;
}

type Listener = (change: Change) => void;

const BY_PROVIDER = /* @__PURE__ */ new WeakMap<object, Tabs>();

/** One for each provider. Only one that has `watch` is shared with other tabs. */
export function tabsOf(provider: { watch?: unknown }, window: BrowserWindow): Tabs {
  const tabs = BY_PROVIDER.get(provider) ?? new Tabs(window, { isShared: !!provider.watch });
  BY_PROVIDER.set(provider, tabs);
  return tabs;
}

export class Tabs {
  readonly locks: Locks;
  readonly #listeners = new Map<object, Listener>();
  #channel?: BroadcastChannel;
  readonly #window: BrowserWindow;
  readonly #isShared: boolean;

  constructor(window: BrowserWindow, { isShared }: { isShared: boolean }) {
    this.#window = window;
    this.#isShared = isShared;
    this.locks = new Locks(window);
  }

  /** `owner` does not hear what it posts itself. */
  listen(owner: object, listener: Listener): () => void {
    if (!this.#listeners.size) this.#follow('addEventListener');
    this.#listeners.set(owner, listener);
    this.#open();
    return () => {
      if (!this.#listeners.delete(owner) || this.#listeners.size) return;
      this.#follow('removeEventListener');
      this.#close();
    };
  }

  post(owner: object, change: Change): void {
    this.#tell(change, owner);
    const channel = this.#channel ?? this.#newChannel();
    channel?.postMessage(change);
    if (channel !== this.#channel) channel?.close();
  }

  #tell(change: Change, except?: object): void {
    for (const [owner, listener] of [...this.#listeners]) if (owner !== except) listener(change);
  }

  /** A message would evict a page from the back/forward cache. */
  #follow(how: 'addEventListener' | 'removeEventListener'): void {
    this.#window[how]('pagehide', this.#close);
    this.#window[how]('pageshow', this.#open);
  }

  readonly #open = (): void => {
    this.#channel ??= this.#newChannel();
    if (this.#channel) this.#channel.onmessage = ({ data }) => this.#tell(data);
  };

  readonly #close = (): void => {
    this.#channel?.close();
    this.#channel = undefined;
  };

  #newChannel(): BroadcastChannel | undefined {
    return this.#isShared && this.#window.BroadcastChannel
      ? new this.#window.BroadcastChannel(CHANNEL)
      : undefined;
  }
}
