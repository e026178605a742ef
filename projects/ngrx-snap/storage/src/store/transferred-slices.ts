import { perStore, type Slices } from 'ngrx-snap/internal';

/** What `withTransferState` has brought from the server, for `withStorage` to start from. */
export const transferredOf = /* @__PURE__ */ perStore((): Slices => ({}));
