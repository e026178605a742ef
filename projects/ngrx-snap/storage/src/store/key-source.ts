import { computed } from '@angular/core';
import type { AnyStore } from 'ngrx-snap/internal';
import type { StorageOptions } from '../models';
import { injectKeySpace, type KeySpace } from '../provide-storage';

export type RecordKey = string | ((store: never) => string | null | undefined);

/** The signals that a record's key is made of. */
export interface KeySource {
  readonly space: KeySpace;
  /** The key without its prefix and scope, if there is one now. */
  readonly name: () => string | undefined;
  /** Neither the name nor the scope can change. */
  readonly fixed: boolean;
  /** The members of the store that the key function reads. */
  readonly reads: ReadonlySet<PropertyKey>;
}

export function injectKeySource(store: AnyStore, key: RecordKey, options: StorageOptions): KeySource {
  const space = injectKeySpace(options);
  const nameOf = typeof key === 'string' ? () => key : key;
  const reads = new Set<PropertyKey>();
  const noteRead = (target: AnyStore, member: PropertyKey): unknown => {
    reads.add(member);
    return target[member];
  };
  nameOf(new Proxy(store, { get: noteRead }) as never);

  return {
    space,
    reads,
    name: computed(() => nameOf(store as never) ?? undefined),
    fixed: !space.scope && typeof key === 'string',
  };
}
