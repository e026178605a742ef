import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { EnvironmentProviders, Provider } from '@angular/core';
import { signalStore, withState } from '@ngrx/signals';
import { withReset } from 'ngrx-snap';
import { type StorageOptions, type StorageProvider, withStorage } from 'ngrx-snap/storage';
import { flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';

/** A synchronous provider that notes its writes and can be made to fail. */
export class Disk implements StorageProvider {
  readonly texts = new Map<string, string>();
  readonly reads: string[] = [];
  readonly writes: string[] = [];
  fail: { get?: unknown; set?: unknown } = {};

  constructor(texts: Record<string, string> = {}) {
    for (const [key, text] of Object.entries(texts)) this.texts.set(key, text);
  }

  get(key: string): ReturnType<StorageProvider['get']> {
    this.reads.push(key);
    if (this.fail.get) throw this.fail.get;
    return this.texts.get(key) ?? null;
  }

  set(key: string, text: string): ReturnType<StorageProvider['set']> {
    if (this.fail.set) throw this.fail.set;
    this.writes.push(key);
    this.texts.set(key, text);
  }

  clear(key: string): ReturnType<StorageProvider['clear']> {
    this.texts.delete(key);
  }

  state(key = 'cart') {
    return JSON.parse(this.texts.get(key) ?? '{}').state;
  }
}

/** Each operation takes effect, and ends, when the test lets it. */
export class SlowDisk extends Disk {
  readonly waiting: { kind: string; run: () => void; reject: (error: unknown) => void }[] = [];

  override get(key: string) {
    return this.hold('get', () => super.get(key));
  }

  override set(key: string, text: string) {
    return this.hold('set', () => super.set(key, text));
  }

  override clear(key: string) {
    return this.hold('clear', () => super.clear(key));
  }

  async step() {
    this.waiting.shift()?.run();
    await flushMicrotasks();
  }

  async finish() {
    await flushMicrotasks();
    while (this.waiting.length) await this.step();
  }

  protected hold<T>(kind: string, act: () => T | Promise<T>) {
    return new Promise<T>((resolve, reject) =>
      this.waiting.push({ kind, reject, run: () => resolve((async () => act())()) }),
    );
  }
}

export const record = (state: object, head: object = {}) =>
  JSON.stringify({ snap: 1, version: 0, savedAt: Date.now(), ...head, state });

export const emptyCart = { lines: [] as string[], note: '' };

/** A store of `state` that is kept in `disk` under the key `cart`. */
export function open<State extends object = typeof emptyCart>(
  disk: StorageProvider,
  options: StorageOptions<any, any, any> = {},
  state: State = emptyCart as State,
  providers: (Provider | EnvironmentProviders)[] = [],
) {
  const Store = signalStore(
    { protectedState: false },
    withState(state as any),
    withStorage('cart', Disk, options),
    withReset(),
  );
  const { store, destroy } = createStore(Store, [{ provide: Disk, useValue: disk }, ...providers]);
  return Object.assign(store as any, { destroy });
}

export const add = (line: string) => (state: any) => ({ lines: [...state.lines, line] });
export const remove = (line: string) => (state: any) => ({
  lines: state.lines.filter((other: string) => other !== line),
});
export const codes = (errors: { code: string }[]) => errors.map(({ code }) => code);
export const debounce = () => jest.advanceTimersByTime(300);

/** A record that format 1 wrote. These files never change: every later release must read them. */
export const fixture = (name: string) =>
  readFileSync(join(__dirname, 'fixtures', `format-1-${name}.txt`), 'utf8');
