import type { Collection } from './collection/collection';
import type { Locking } from './locking';
import { LockingStage } from './locking/locking-stage';
import { ETAG_FIELD } from './rows/etags';

/**
 * Has each write of a `restSource` carry `If-Match`, so that the server can refuse one that would overwrite
 * somebody else's change. It is for the `locking` option of `withCrud`.
 *
 * @example
 * withCrud({ entity: type<Book>(), source: () => restSource<Book>({ url: '/api/books' }), locking: byEtag() });
 */
export function byEtag(): Locking {
  return { ɵstage: (owner: Collection) => new LockingStage(owner, ETAG_FIELD) };
}
