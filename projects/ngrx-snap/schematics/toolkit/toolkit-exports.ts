// What each export of ngrx-toolkit becomes, and which section of the migration page tells of it.

/** The toolkit's two package names, and their entry points. */
export const TOOLKIT_MODULE = /^(@angular-architects\/ngrx-toolkit|@ngrx-toolkit\/core)(\/|$)/;

/** A family of exports. Each is also the anchor of its section in docs/migrating-from-ngrx-toolkit.md. */
export type Feature =
  | 'devtools'
  | 'storage'
  | 'resources'
  | 'call-state'
  | 'redux'
  | 'the-connector'
  | 'reset'
  | 'immutable-state';

/** Something to import. */
export interface Target {
  readonly name: string;
  readonly from: string;
}

export interface Counterpart {
  readonly feature: Feature;
  /** What takes its place, unless `write/rewrite-uses.ts` has a rule for it. */
  readonly target?: Target;
  /** Why it has no counterpart. Its whole feature then stays on the toolkit. */
  readonly lack?: string;
}

/** What the toolkit's `withDevtools` takes after the name. */
export const DEVTOOLS_FEATURES = ['withMapper', 'withGlitchTracking', 'withDisabledNameIndices'];

type Entry = [toolkitName: string, Counterpart];

const same = (feature: Feature, from: string, names: string[]): Entry[] =>
  names.map((name) => [name, { feature, target: { name, from } }]);

const renamed = (feature: Feature, from: string, names: Record<string, string>): Entry[] =>
  Object.entries(names).map(([old, name]) => [old, { feature, target: { name, from } }]);

const rewritten = (feature: Feature, names: string[]): Entry[] => names.map((name) => [name, { feature }]);

export const COUNTERPARTS: ReadonlyMap<string, Counterpart> = new Map([
  ...same('devtools', 'ngrx-snap/devtools', ['withDevtools', 'renameDevtoolsName']),
  ...renamed('devtools', 'ngrx-snap/devtools', {
    provideDevtoolsConfig: 'provideDevtools',
    ReduxDevtoolsConfig: 'ProvideDevtoolsOptions',
  }),
  ...renamed('devtools', 'ngrx-snap', { updateState: 'updateState', patchState: 'updateState' }),
  ...rewritten('devtools', ['withDevToolsStub', ...DEVTOOLS_FEATURES]),
  ['withTrackedReducer', { feature: 'devtools', lack: "It needs the toolkit's DevTools." }],
  ['DevtoolsFeature', { feature: 'devtools', lack: 'withDevtools takes options in place of features.' }],

  ...renamed('storage', 'ngrx-snap/storage', { withStorageSync: 'withStorage' }),
  ...rewritten('storage', ['withLocalStorage', 'withSessionStorage', 'withIndexedDB', 'SyncConfig']),

  ...same('resources', 'ngrx-snap/resource', [
    'withResource',
    'withEntityResources',
    'mapToResource',
    'EntityResourceResult',
    'NamedEntityResourceResult',
  ]),
  ...same('call-state', 'ngrx-snap/call-state', [
    'withCallState',
    'setLoading',
    'setLoaded',
    'setError',
    'CallState',
    'CallStateSignals',
    'CallStateSlice',
    'NamedCallStateSignals',
    'NamedCallStateSlice',
    'SetCallState',
  ]),
  ...same('redux', 'ngrx-snap/redux', [
    'withRedux',
    'payload',
    'noPayload',
    'createReducer',
    'createEffects',
  ]),
  ...same('the-connector', 'ngrx-snap/store', [
    'createReduxState',
    'withActionMappers',
    'mapAction',
    'reduxMethod',
  ]),

  ...same('reset', 'ngrx-snap', ['withReset']),
  ['setResetState', { feature: 'reset', lack: "It needs the toolkit's withReset." }],

  ...rewritten('immutable-state', ['withImmutableState']),
]);

/** The section for an export, also for one that the schematic never moves. */
export function sectionOf(name: string): string {
  const feature = COUNTERPARTS.get(name)?.feature;
  if (feature) return feature;
  if (/UndoRedo|StackItem/.test(name)) return 'undo';
  if (/Mutation|Op$|^Operation$/.test(name)) return 'mutations';
  if (/DataService|Pag(e|ination)/.test(name)) return 'data-services-and-pages';
  return 'other-exports';
}
