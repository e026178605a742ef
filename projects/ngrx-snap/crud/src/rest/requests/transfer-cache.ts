import type { HttpRequest } from '@angular/common/http';
import type { SourceContext } from '../../data-source';
import type { Fields } from '../../rows/fields';
import type { RestSourceOptions } from '../rest-options';

const HEADERS_READ = ['Content-Range', 'Content-Type', 'ETag', 'Link', 'X-Total-Count'];

/** How Angular is to hand a read from the server to the browser. Left to itself, it drops every header. */
export function transferCacheFor(
  method: string,
  context: SourceContext<Fields>,
  { list, dialect }: RestSourceOptions<Fields>,
): HttpRequest<unknown>['transferCache'] {
  // `withTransferState` hands over the rows itself, or has been told to omit them.
  if (context.ɵtransfersState) return false;
  // Naming headers here would replace those that the app has named for its `list`, and have a POST kept.
  if (list || method !== 'GET') return undefined;
  return { includeHeaders: HEADERS_READ.concat(dialect?.totalHeader ?? []) };
}
