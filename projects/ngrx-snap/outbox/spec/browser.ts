import { DOCUMENT } from '@angular/core';
import { signalStore, type } from '@ngrx/signals';
import { provideUser } from 'ngrx-snap';
import { withCrud } from 'ngrx-snap/crud';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { type FakeSource, fakeSource } from 'ngrx-snap/testing';
import { books } from '../../crud/spec/support';
import { openTab } from '../../spec/support/tabs';

const NEVER = new Promise<never>(() => undefined);
const CALLS = [
  'getAll',
  'getOne',
  'create',
  'update',
  'patch',
  'delete',
  'restore',
  'destroy',
  'patchMany',
  'deleteMany',
  'createMany',
];

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

export const settle = (time = 0) => jest.advanceTimersByTimeAsync(time);

/** What the tabs of one browser share: storage, messages, locks and a connection. */
export class Browser {
  readonly texts = new Map<string, string>();
  /** `offline` is known to the browser, and `down` is not. */
  network: 'up' | 'offline' | 'down' = 'up';
  /** Called between any two steps of a page, and for each request that reaches the server. */
  onStep: (page: Page) => unknown = () => undefined;
  onRequest: (page: Page, name: string, args: any[]) => unknown = () => undefined;
  readonly pages = new Set<Page>();
  readonly #locks = new Map<string, Page>();
  readonly #channels = new Set<{ page: Page; onmessage?: (event: unknown) => void }>();

  /** Messages between tabs take `lag` milliseconds. */
  constructor(readonly features: { locks?: boolean; messages?: boolean; lag?: number } = {}) {}

  get waitingKeys() {
    return [...this.texts.keys()].filter((key) => key.includes('outbox'));
  }

  async open({ user = 'ann' as string | null, providers = [] as unknown[] } = {}) {
    const page = { isDead: false } as Page;
    const window = this.#windowOf(page);
    const tab = await openTab({
      user,
      memory: this.#providerOf(page),
      providers: (name) => [
        provideUser(() => name),
        { provide: DOCUMENT, useValue: window.document },
        ...providers,
      ],
    });
    this.pages.add(page);
    return Object.assign(page, tab, {
      window,
      /** The server as this page reaches it. */
      reach: (server: FakeSource<any>) => this.#sourceOf(page, server),
      /** Ends the page as a crash would: nothing more of it is stored or sent. */
      kill: () => {
        page.isDead = true;
        this.pages.delete(page);
        for (const [name, holder] of this.#locks) if (holder === page) this.#locks.delete(name);
      },
    });
  }

  async comeOnline() {
    this.network = 'up';
    for (const { window } of this.pages) window.dispatchEvent(new Event('online'));
    await settle();
  }

  async #step<T>(page: Page, act: () => T): Promise<T> {
    this.onStep(page);
    if (page.isDead) return NEVER;
    const result = await act();
    this.onStep(page);
    return page.isDead ? NEVER : result;
  }

  #providerOf(page: Page) {
    const { texts } = this;
    return {
      get: (key: string) => this.#step(page, () => texts.get(key) ?? null),
      set: (key: string, text: string) => this.#step(page, () => void texts.set(key, text)),
      clear: (key: string) => this.#step(page, () => void texts.delete(key)),
      keys: (prefix: string) =>
        this.#step(page, () => [...texts.keys()].filter((key) => key.startsWith(prefix))),
      watch: () => () => undefined,
    };
  }

  #sourceOf(page: Page, server: any) {
    const call =
      (name: string) =>
      (...args: any[]) =>
        this.#step(page, () => {
          if (this.network !== 'up') return Promise.reject({ status: 0 });
          this.onRequest(page, name, args);
          return server[name](...args);
        });
    return {
      idempotent: server.idempotent,
      ...Object.fromEntries(CALLS.filter((name) => server[name]).map((name) => [name, call(name)])),
    };
  }

  #windowOf(page: Page) {
    const { locks = true, messages = true, lag } = this.features;
    const [channels, held] = [this.#channels, this.#locks];
    const isOnline = () => this.network !== 'offline';

    class BroadcastChannel {
      readonly page = page;
      onmessage?: (event: unknown) => void;
      constructor() {
        channels.add(this);
      }
      postMessage(data: unknown) {
        for (const other of page.isDead ? [] : channels) {
          if (other.page === page) continue;
          const deliver = () => other.page.isDead || other.onmessage?.({ data });
          if (lag) setTimeout(deliver, lag);
          else void Promise.resolve().then(deliver);
        }
      }
      close() {
        channels.delete(this);
      }
    }
    async function request(name: string, _: unknown, use: (lock: unknown) => unknown) {
      if (page.isDead) return NEVER;
      if (held.has(name)) return use(null);
      held.set(name, page);
      await use({});
      return held.get(name) === page && held.delete(name);
    }

    const window: any = Object.assign(new EventTarget(), {
      document: document.implementation.createHTMLDocument(),
      BroadcastChannel: messages ? BroadcastChannel : undefined,
      localStorage,
      navigator: {
        locks: locks ? { request } : undefined,
        get onLine() {
          return isOnline();
        },
      },
    });
    Object.defineProperties(window.document, {
      defaultView: { value: window },
      visibilityState: { value: 'visible' },
    });
    return window;
  }
}

export type Page = Awaited<ReturnType<typeof openTab>> & {
  isDead: boolean;
  window: any;
  kill(): void;
  reach(server: FakeSource<any>): any;
};

/** A store of the server's rows with an outbox, in this page. */
export function storeIn(
  page: Page,
  server: FakeSource<any>,
  { key = 'books', crud = {}, outbox = {}, stored = false, more = [] as unknown[] } = {},
) {
  return page.create(
    (signalStore as any)(
      { protectedState: false },
      withOutbox(key, MemoryStorageProvider, outbox),
      withCrud({ entity: type<any>(), source: () => page.reach(server), ...crud }),
      ...(stored ? [withStorage(key, MemoryStorageProvider)] : []),
      ...more,
    ),
  );
}

/** A page with three books loaded, and a function that opens a further one. */
export async function shop({ fake = {}, features = {}, providers = [] as unknown[], ...options }: any = {}) {
  const browser = new Browser(features);
  const server = fakeSource<any>(books(), { idempotent: true, ...fake });
  async function open(user: string | null = 'ann') {
    const page = await browser.open({ user, providers });
    const store = storeIn(page, server, options);
    store.getAll();
    await settle();
    return { page, store };
  }
  const writes = () => server.calls.filter(({ name }) => !name.startsWith('get'));
  return { browser, server, open, writes, ...(await open()) };
}
