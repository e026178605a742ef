import { stateSourceOf } from './ngrx-internals';
import { SnapError } from '../errors/snap-error';

/**
 * Makes a lookup for a value that all features of one store instance share. The value is created on first use
 * and collected with the store.
 */
export function perStore<T>(create: (store: object) => T): (store: object) => T {
  const values = new WeakMap<object, T>();

  return (store) => {
    const identity = store && stateSourceOf(store);
    if (typeof ngDevMode !== 'undefined' && ngDevMode && !identity) {
      throw new SnapError(
        'misuse',
        'Expected a SignalStore instance or a signalState. Pass inject(Store), not the class.',
      );
    }
    let value = values.get(identity);
    if (value === undefined) values.set(identity, (value = create(store)));
    return value;
  };
}
