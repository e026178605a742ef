import { SnapError } from '../errors/snap-error';
import { stateSourceOf } from './ngrx-internals';

/**
 * Makes a lookup for a value that all features of one store instance share. The value is created on first use
 * and collected with the store.
 */
export function perStore<T extends object>(create: (store: object) => T): (store: object) => T {
  const values = new WeakMap<object, T>();

  return (store) => {
    const identity = store && stateSourceOf(store);
    if (typeof ngDevMode !== 'undefined' && ngDevMode && !identity) {
      throw new SnapError(
        'misuse',
        'Expected a SignalStore instance or a signalState. Pass inject(Store), not the class.',
      );
    }
    const known = values.get(identity);
    if (known) return known;

    const value = create(store);
    values.set(identity, value);
    return value;
  };
}
