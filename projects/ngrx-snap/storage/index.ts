export { injectStorage, type InjectStorageOptions, type ValueStorage } from './src/inject-storage';
export type {
  Migration,
  StorageMethods,
  StorageOptions,
  StorageProps,
  StorageProvider,
  StorageStatus,
  StoredType,
} from './src/models';
export { provideStorage, type ProvideStorageOptions } from './src/provide-storage';
export { IDBStorageProvider } from './src/providers/idb-storage-provider';
export { MemoryStorageProvider } from './src/providers/memory-storage-provider';
export {
  provideUserStorage,
  type UserStorageOptions,
  UserStorageProvider,
} from './src/providers/user-storage-provider';
export { LocalStorageProvider, SessionStorageProvider } from './src/providers/web-storage-providers';
export { withStorage } from './src/with-storage';
export { type TransferStateOptions, withTransferState } from './src/with-transfer-state';

// For `ngrx-snap/outbox` and `ngrx-snap/testing` only. These may change in any release.
export { decode as ɵdecode } from './src/format/decode';
export { encode as ɵencode } from './src/format/encode';
export { formatRecord as ɵformatRecord } from './src/format/record';
export { injectKeySpace as ɵinjectKeySpace, injectProvider as ɵinjectProvider } from './src/provide-storage';
export { injectRecordWork as ɵinjectRecordWork } from './src/sync/record-work';
export { storageError as ɵstorageError } from './src/sync/storage-error';
