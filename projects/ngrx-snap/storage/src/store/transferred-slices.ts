import { ɵperStore, type ɵSlices } from 'ngrx-snap';

/** What `withTransferState` has brought from the server, for `withStorage` to start from. */
export const transferredOf = /* @__PURE__ */ ɵperStore((): ɵSlices => ({}));
