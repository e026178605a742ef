import { SnapError } from 'ngrx-snap';
import type { Dialect } from 'ngrx-snap/crud';

/**
 * The `write` for a server that ignores the ids in the body of a `DELETE`, and so would remove every row. A single
 * delete has no body, and does not come here.
 */
export const refuseBulkDelete: Dialect['write'] = (write) => {
  if (write.method === 'DELETE')
    throw new SnapError(
      'unsupported',
      'This server would delete every row. Leave out "bulk", or give the route another method.',
    );
  return write;
};
