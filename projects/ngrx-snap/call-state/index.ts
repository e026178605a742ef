export type { CallState } from 'ngrx-snap/internal';
export type {
  CallStateSignals,
  CallStateSlice,
  NamedCallStateSignals,
  NamedCallStateSlice,
  SetCallState,
} from './src/models';
export { trackCall } from './src/track-call';
export { setError, setLoaded, setLoading } from './src/updaters';
export { withCallState } from './src/with-call-state';
