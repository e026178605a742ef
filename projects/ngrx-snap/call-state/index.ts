export type {
  CallState,
  CallStateSignals,
  CallStateSlice,
  NamedCallStateSignals,
  NamedCallStateSlice,
  SetCallState,
} from './src/models';
export { trackCall } from './src/track-call';
export { setError, setLoaded, setLoading } from './src/updaters';
export { withCallState } from './src/with-call-state';

// For the library's other entry points only. These may change in any release.
export { beginCall as ɵbeginCall, hasCallState as ɵhasCallState } from '../internal/src/work/call-state';
