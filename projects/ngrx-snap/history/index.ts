export type { CollectionName, HistoryMethods, HistoryProps, UndoRedoOptions } from './src/models';
export { snapshotStores, type StoresSnapshot } from './src/snapshot-stores';
export { type TrackedHistory, trackHistory, type TrackHistoryOptions } from './src/track-history';
export { withUndoRedo } from './src/with-undo-redo';
