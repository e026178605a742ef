import { isFields } from './fields';

/** The ETag that came with an answer. `restSource` notes it here, since rows have no field for it. */
export const ETAGS = /* @__PURE__ */ new WeakMap<object, string>();

export function copyEtag(from: unknown, to: unknown): void {
  const etag = ETAGS.get(from as object);
  if (etag && isFields(to)) ETAGS.set(to, etag);
}

/** Where OData has a row's ETag. */
export const ETAG_FIELD = '@odata.etag';
