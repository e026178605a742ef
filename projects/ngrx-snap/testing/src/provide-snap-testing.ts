import { type EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import { DEVTOOLS_DISABLED, PROVIDER_OVERRIDE } from 'ngrx-snap/internal';
import {
  IDBStorageProvider,
  LocalStorageProvider,
  MemoryStorageProvider,
  ɵencode,
  ɵformatRecord,
  SessionStorageProvider,
  UserStorageProvider,
} from 'ngrx-snap/storage';

/** Options of `provideSnapTesting`. */
export interface SnapTestingOptions {
  /**
   * Records by their full key, prefix and scope included. A string is the stored text, an object with a numeric
   * `snap` is a whole record, and any other object holds the slices of version 0. Default: none.
   */
  storage?: Readonly<Record<string, string | object>>;
}

/**
 * Puts every storage provider, the application's own too, into one `MemoryStorageProvider`, and turns DevTools off.
 *
 * @example
 * TestBed.configureTestingModule({ providers: [provideSnapTesting({ storage: { prefs: { theme: 'dark' } } })] });
 */
export function provideSnapTesting({ storage = {} }: SnapTestingOptions = {}): EnvironmentProviders {
  const seeded = (): MemoryStorageProvider => {
    const memory = new MemoryStorageProvider();
    for (const [key, seed] of Object.entries(storage)) memory.set(key, textOf(key, seed));
    return memory;
  };
  const replaced = [
    PROVIDER_OVERRIDE,
    LocalStorageProvider,
    SessionStorageProvider,
    IDBStorageProvider,
    UserStorageProvider,
  ];

  return makeEnvironmentProviders([
    { provide: MemoryStorageProvider, useFactory: seeded },
    replaced.map((provide) => ({ provide, useExisting: MemoryStorageProvider })),
    { provide: DEVTOOLS_DISABLED, useValue: true },
  ]);
}

function textOf(key: string, seed: string | object): string {
  if (typeof seed === 'string') return seed;
  const text = ɵencode(seed, key);
  return 'snap' in seed && typeof seed.snap === 'number' ? text : ɵformatRecord({ version: 0 }, text);
}
