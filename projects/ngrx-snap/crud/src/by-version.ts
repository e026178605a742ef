import type { Collection } from './collection/collection';
import type { Locking } from './locking';
import { LockingStage } from './locking/locking-stage';

/**
 * Has each write carry its row's version in this field, so that the server can refuse one that would overwrite
 * somebody else's change. It is for the `locking` option of `withCrud`.
 *
 * @example
 * withCrud({ entity: type<Book>(), source: bookSource, locking: byVersion('version') });
 */
export function byVersion<Field extends string>(field: Field): Locking<Field> {
  return { field, ɵstage: (owner: Collection) => new LockingStage(owner, field) };
}
