// Small workspaces for `from-toolkit`, which `run-cases.mjs` runs against the real toolkit.
// `after` has the files that change. `stays` has a pattern for each thing that the report must say.
// `checks` has each place that the report must ask the user to check.

const TOOLKIT = '@angular-architects/ngrx-toolkit';
const from = (names) => `import { ${names} } from '${TOOLKIT}';`;
const signals = (names = 'signalStore, withState') => `import { ${names} } from '@ngrx/signals';`;
const lines = (...all) => all.join('\n') + '\n';
const store = (features, name = 'Store') =>
  `export const ${name} = signalStore(withState({ a: 1, b: 2 }), ${features});`;

/** A store that must stay as it is. */
const stays = (names, features, ...patterns) => ({
  files: { 'a.ts': lines(from(names), signals(), store(features)) },
  stays: patterns,
});
const andFile = (base, name, text) => ({ ...base, files: { ...base.files, [name]: text } });

/** A stored store for each state, below the `shared` code. A state may be a pair, with the storage's options. */
const storedStates = (shared, states) =>
  lines(
    from('withStorageSync'),
    signals('patchState, signalStore, withComputed, withHooks, withLinkedState, withMethods, withState'),
    "import { inject, InjectionToken, signal } from '@angular/core';",
    ...shared,
    ...states.map((one, index) => {
      const [state, options = `'key${index}'`] = [one].flat();
      return `export const Store${index} = signalStore(withState(${state}), withStorageSync(${options}));`;
    }),
  );

/** Stores that must stay. `states` has each one's state under the name of the slice that the report must blame. */
const startsAnew = (shared, states) => ({
  files: { 'a.ts': storedStates(shared, Object.values(states)) },
  stays: Object.keys(states).map(
    (slice, index) =>
      new RegExp(`a\\.ts:${shared.length + index + 4} .*"${slice}" may start with a new value`),
  ),
});

/** Stores that must stay, one for each line of `uses`. Each line reads or removes the record under `KEY`. */
const usesRecord = (shared, uses) => {
  const own = uses.map((use, index) => use.replaceAll('KEY', `key${index}`));
  return {
    files: {
      'a.ts': storedStates([], Array(uses.length).fill('{ page: 1 }')),
      'b.ts': lines(...shared, ...own.map((use) => `{ ${use} }`), 'export {};'),
    },
    stays: uses.map((_, index) => new RegExp(`a\\.ts:${index + 4} .*may (read|remove) its record`)),
  };
};

/** Stores that must all move. */
const moves = (shared, states) => {
  const text = storedStates(shared, states);
  const moved = text
    .replace(
      from('withStorageSync'),
      "import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';",
    )
    .replace(/withStorageSync\(('\w+')\)/g, 'withStorage($1, LocalStorageProvider)');
  return { files: { 'a.ts': text }, after: { 'a.ts': moved } };
};

/** Values of which one part is new each time, and the others are not. */
const partlyNew = [
  'const config = { pageSize: 20, startedAt: Date.now() };',
  'const typed: { size: number; seed: number } = Object.freeze({ size: 1, seed: Math.random() });',
  'const { size, seed } = typed;',
  'console.log(config);',
  'function leaf(tree: any): number { return tree.left ? leaf(tree.left) : tree.right ? leaf(tree.right) : tree.value; }',
  "const defaults = { session: { id: crypto.randomUUID() }, prefs: { theme: 'dark' }, visit: { page: 1, at: Date.now() } };",
  'const format = (time: number) => String(time), stamp = (time: number) => format(time);',
  'class Login { user = signal(0); #since = signal(Date.now()); since = this.#since.asReadonly(); logIn() { this.user.set(Date.now()); } }',
  'const Auth = signalStore(',
  "  withState({ user: '', guest: crypto.randomUUID(), device: '' }),",
  '  withComputed(({ user, guest }) => ({ title: () => user(), label: () => guest() })),',
  '  withMethods((store) => ({ logIn: () => patchState(store, { user: String(Date.now()) }) })),',
  '  withLinkedState(() => ({ linked: () => Date.now() })),',
  '  withHooks({ onInit: (store) => patchState(store, { device: crypto.randomUUID() }) }),',
  ');',
  "const STATE = new InjectionToken('state', { factory: () => ({ page: 1, token: crypto.randomUUID() }) });",
];

const devtoolsInUse = lines(
  signals('signalStore, signalStoreFeature, withState'),
  'declare const isOn: boolean;',
  "const First = signalStore({ providedIn: 'root' }, withDevtools('first'), withState({ a: 1 }));",
  "const Chosen = signalStore(withState({ a: 1 }), isOn ? withDevtools('on') : withNothing('off'));",
  'const withNamed = (name: string) => signalStoreFeature(withDevtools(name), withState({ b: 1 }));',
  "const Named = signalStore(withState({ a: 1 }), withNamed('named'));",
  'export const sum: number = new First().a() + new Chosen().a() + new Named().a() + new Named().b();',
);

/** The remedy that docs/from-toolkit.md gives for a random first value. */
const idInHook = (storage) =>
  lines(
    signals('patchState, signalStore, withHooks, withLinkedState, withState'),
    `export const Store = signalStore(withState({ id: '' }), withLinkedState(({ id }) => ({ copy: () => id() })), ${storage}, withHooks({`,
    '  onInit(store) { if (!store.id()) patchState(store, { id: crypto.randomUUID() }); },',
    '}));',
  );

export const cases = {
  'keeps comments, quotes, line ends and a byte-order mark': {
    files: {
      'a.ts': [
        '\ufeff// Licence',
        'import {',
        '\twithDevtools, // first',
        '\t/* second */ withGlitchTracking,',
        '\twithUndoRedo,',
        '\twithReset',
        `} from "${TOOLKIT}" // third`,
        'import { signalStore } from "@ngrx/signals"',
        'export const Store = signalStore(withDevtools( "é" , withGlitchTracking(/* fourth */)),withReset(), withUndoRedo())',
      ].join('\r\n'),
    },
    after: {
      'a.ts': [
        '\ufeff// Licence',
        'import {',
        '\t// first',
        '\t/* second */ withUndoRedo',
        `} from "${TOOLKIT}" // third`,
        'import { withReset } from "ngrx-snap"',
        'import { withDevtools } from "ngrx-snap/devtools"',
        'import { signalStore } from "@ngrx/signals"',
        'export const Store = signalStore(withDevtools( "é" /* fourth */),withReset(), withUndoRedo())',
      ].join('\r\n'),
    },
    stays: [/a\.ts:9 withUndoRedo: .*\n.*#undo/],
  },

  'follows re-exports and types, and takes no name that is in use': {
    files: {
      'kit.ts': lines(`export { withCallState as withStatus } from '${TOOLKIT}';`),
      'a.ts': lines(
        `import type { CallState } from '${TOOLKIT}';`,
        from('patchState'),
        "import { withStatus } from './kit';",
        'export const updateState = { patchState, withStatus };',
        'export const shadow = (patchState: CallState) => patchState;',
      ),
    },
    after: {
      'a.ts': lines(
        "import { updateState as snapUpdateState } from 'ngrx-snap';",
        "import { type CallState, withCallState as withStatus } from 'ngrx-snap/call-state';",
        'export const updateState = { patchState: snapUpdateState, withStatus };',
        'export const shadow = (patchState: CallState) => patchState;',
      ),
    },
    stays: [/kit\.ts:1 .*re-exports/],
  },

  'turns the options of storage into their counterparts, and renames only the members of stores': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        "const key = 'one';",
        store(
          'withStorageSync({ key, select: ({ a, ...rest }) => rest, storage: () => sessionStorage })',
          'One',
        ),
        store("withStorageSync({ key: 'two', select: (state) => ({ a: state.a }), autoSync: true })", 'Two'),
      ),
      'b.ts': lines(
        "import { Component } from '@angular/core';",
        "import { One } from './a';",
        'declare function spyOn<T>(object: T, key: keyof T): void;',
        'const { readFromStorage } = new One();',
        "spyOn(new One(), 'writeToStorage');",
        '({ writeToStorage: readFromStorage }).writeToStorage();',
        '@Component({ template: `<a (click)="store?.writeToStorage()"></a>` })',
        'export class Page { store? = new One(); }',
        "@Component({ host: { '(window:pagehide)': 'store.writeToStorage()' } })",
        'export class Shell { store = new One(); }',
      ),
    },
    after: {
      'a.ts': lines(
        "import { LocalStorageProvider, SessionStorageProvider, withStorage } from 'ngrx-snap/storage';",
        signals(),
        "const key = 'one';",
        store("withStorage(key, SessionStorageProvider, { omit: ['a'] })", 'One'),
        store("withStorage('two', LocalStorageProvider, { pick: ['a'] })", 'Two'),
      ),
      'b.ts': lines(
        "import { Component } from '@angular/core';",
        "import { One } from './a';",
        'declare function spyOn<T>(object: T, key: keyof T): void;',
        'const { loadFromStorage: readFromStorage } = new One();',
        "spyOn(new One(), 'saveToStorage');",
        '({ writeToStorage: readFromStorage }).writeToStorage();',
        '@Component({ template: `<a (click)="store?.saveToStorage()"></a>` })',
        'export class Page { store? = new One(); }',
        "@Component({ host: { '(window:pagehide)': 'store.saveToStorage()' } })",
        'export class Shell { store = new One(); }',
      ),
    },
  },

  'moves DevTools that come first, are chosen by a condition, or are in a feature': {
    files: { 'a.ts': lines(from('withDevtools, withDevToolsStub as withNothing'), devtoolsInUse) },
    after: {
      'a.ts': lines(
        "import { withDevtools } from 'ngrx-snap/devtools';",
        devtoolsInUse.replace('\n', '\n\nconst withNothing: typeof withDevtools = () => (store) => store;\n'),
      ),
    },
  },

  'wraps immutable state where two features do not fit': {
    files: {
      'a.ts': lines(
        from('withImmutableState'),
        signals('signalStore'),
        'export const withTags = () => withImmutableState({ tags: [1] }, {});',
        'export const Store = signalStore(withTags());',
      ),
    },
    after: {
      'a.ts': lines(
        "import { withFrozenState } from 'ngrx-snap/guards';",
        signals('signalStore, signalStoreFeature, withState'),
        'export const withTags = () => signalStoreFeature(withState({ tags: [1] }), withFrozenState());',
        'export const Store = signalStore(withTags());',
      ),
    },
  },

  'leaves a feature that would not compile, and moves the others': {
    files: {
      'a.ts': lines(
        from('noPayload, withRedux, withReset'),
        signals(),
        store('withReset(), withRedux({ actions: { go: noPayload }, reducer() {}, effects: () => ({}) })'),
      ),
      'b.ts': lines(
        "import { Store } from './a';",
        'export const type = new Store().go().type;',
        "export const wrong: number = '';",
      ),
    },
    after: {
      'a.ts': lines(
        from('noPayload, withRedux'),
        "import { withReset } from 'ngrx-snap';",
        signals(),
        store('withReset(), withRedux({ actions: { go: noPayload }, reducer() {}, effects: () => ({}) })'),
      ),
    },
    stays: [/a\.ts:4 withRedux: Moving it would bring a type error to b\.ts/],
  },

  "leaves all DevTools where one store needs the toolkit's": andFile(
    stays(
      'withDevtools, withGlitchTracking, withTrackedReducer',
      "withDevtools('a', withGlitchTracking()), withTrackedReducer()",
      /b\.ts:2 updateState: It stays with withTrackedReducer at a\.ts:3/,
    ),
    'b.ts',
    lines(from('updateState'), 'export const update = updateState;'),
  ),
  'leaves everything where the module is loaded as a whole': andFile(
    stays('withDevtools', "withDevtools('a')", /b\.ts:1 .*as a whole/),
    'b.ts',
    lines(`export const kit = import('${TOOLKIT}');`),
  ),
  'leaves all storage of a store, and of a key, of which one record must stay': {
    files: {
      'kept.ts': lines(
        from('withStorageSync'),
        "export const withKept = () => withStorageSync({ key: 'one', stringify: () => '' });",
      ),
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        "import { withKept } from './kept';",
        store("withKept(), withStorageSync('two')"),
        store("withStorageSync('two')", 'Other'),
      ),
    },
    stays: [/kept\.ts:2 .*"stringify"/, /a\.ts:4 .*kept\.ts:2/, /a\.ts:5 .*a\.ts:4/],
  },
  'leaves a select that reshapes': stays(
    'withStorageSync',
    "withStorageSync({ key: 'a', select: ({ a }) => ({ b: a }) })",
    /does more than choose/,
  ),
  'leaves storage whose key would change': andFile(
    stays('withStorageSync', "withStorageSync('a')", /provideStorage at b\.ts:2/),
    'b.ts',
    lines(
      "import { provideStorage } from 'ngrx-snap/storage';",
      "export const providers = [provideStorage({ prefix: 'shop' })];",
    ),
  ),
  'leaves a record that the app reads itself': andFile(
    stays('withStorageSync', "withStorageSync('a')", /b\.ts:2 may read its record/),
    'b.ts',
    lines("const KEY = 'a';", 'export const text = localStorage.getItem(KEY);'),
  ),
  'leaves a record that the app removes itself': andFile(
    stays('withStorageSync', "withStorageSync('a')", /b\.ts:1 may remove its record/),
    'b.ts',
    lines("export const logOut = () => localStorage.removeItem('a');"),
  ),
  'leaves a record that a helper removes': andFile(
    stays(
      'withStorageSync',
      "withStorageSync('a')",
      /b\.ts:1 may remove its record.* The key comes from b\.ts:2/,
    ),
    'b.ts',
    lines(
      'const kept = localStorage, forget = (key: string) => kept.removeItem(key);',
      "export const logOut = () => forget('a');",
    ),
  ),
  'leaves a random value that is made elsewhere': {
    files: {
      'b.ts': lines('export default { exported: crypto.randomUUID() };'),
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        "import imported from './b';",
        'const newId = () => crypto.randomUUID();',
        "export const make = (state = { given: newId() }) => signalStore(withState(state), withStorageSync('made'));",
        'const short = newId(), base = { spread: newId() };',
        'function initial() { return { returned: newId() }; }',
        ...['imported', 'initial()', '{ short }', '{ ...base }', '{ called: newId() }'].map((state, index) =>
          store(`withState(${state}), withStorageSync('key${index}')`, `Store${index}`),
        ),
      ),
    },
    stays: ['given', 'exported', 'returned', 'short', 'spread', 'called'].map(
      (name) => new RegExp(`"${name}" may start with a new value`),
    ),
  },
  'leaves a random value from any kind of helper': startsAnew(
    [
      "import { v4 } from 'uuid';",
      'class Ids { static next() { return crypto.randomUUID(); } static field = Date.now(); }',
      'const ids = { next() { return Math.random(); }, get fresh() { return this.next(); } };',
      'namespace Keys { export function next() { return Date.now(); } }',
      'class Base { get now() { return new Date(); } }',
      'class Clock extends Base { start: number; constructor(readonly zero = 0) { super(); this.start = performance.now(); } }',
      'const source: { next(): number } = ids, clock = Date.now;',
      "function bucket() { if (Math.random() < 0.5) return 'a'; return 'b'; }",
      'function bytes() { const all = new Uint8Array(4); crypto.getRandomValues(all); return all.join(); }',
      'function list() { const all: number[] = []; [1].forEach(() => all.push(Date.now())); return all; }',
      'function filled() { const state = { page: 1, assigned: 0 }; state.assigned = Date.now(); return state; }',
    ],
    {
      method: '{ method: Ids.next() }',
      field: '{ field: Ids.field }',
      literal: '{ literal: ids.next() }',
      getter: '{ getter: ids.fresh }',
      namespaced: '{ namespaced: Keys.next() }',
      inherited: '() => ({ inherited: inject(Clock).now })',
      constructed: '{ constructed: new Clock().start }',
      passed: '{ passed: new Clock(Date.now()).zero }',
      described: '{ described: source.next() }',
      renamed: '{ renamed: clock() }',
      imported: '{ imported: String(v4()) }',
      decided: '{ decided: bucket() }',
      bytes: '{ bytes: bytes() }',
      pushed: '{ pushed: list() }',
      assigned: 'filled()',
      mapped: '{ mapped: [1, 2].map(Ids.next) }',
    },
  ),
  'names the slice that has the new part of a value': startsAnew(partlyNew, {
    started: '{ size: config.pageSize, started: config.startedAt }',
    seed: '{ size, seed }',
    at: 'defaults.visit',
    stamped: '{ zero: stamp(0), stamped: stamp(0) + stamp(Date.now()) }',
    since: '() => ({ user: inject(Login).user(), since: inject(Login).since() })',
    guest: '() => ({ user: inject(Auth).user(), guest: inject(Auth).guest() })',
    label: '() => ({ title: inject(Auth).title(), label: inject(Auth).label() })',
    device: '() => ({ device: inject(Auth).device() })',
    linked: '() => ({ linked: inject(Auth).linked() })',
    token: '() => inject(STATE)',
  }),
  'moves stores that read only the fixed part of a value': moves(partlyNew, [
    "{ size: config.pageSize, indexed: config['pageSize'], typed: typed.size, taken: size }",
    'defaults.prefs',
    '{ ...config, startedAt: 0 }',
    '{ zero: stamp(0), epoch: new Date(0), leaf: leaf({ value: 1 }) }',
    '() => ({ user: inject(Auth).user(), title: inject(Auth).title(), login: inject(Login).user() })',
    '() => ({ page: inject(STATE).page })',
  ]),
  "leaves a selected slice of a token's factory or provider": startsAnew(
    [
      "const MADE = new InjectionToken('made', { factory: () => ({ page: 1, made: Date.now() }) });",
      "const GIVEN = new InjectionToken<{ page: number; given: number }>('given');",
      'export const providers = [{ provide: GIVEN, useFactory: () => ({ page: 1, given: Date.now() }) }];',
    ],
    {
      made: ['() => inject(MADE)', "{ key: 'one', select: ({ made }) => ({ made }) }"],
      given: '() => inject(GIVEN)',
    },
  ),
  'leaves a random value that a feature is given, or that is immutable': {
    files: {
      'ids.ts': lines('export const next = () => crypto.randomUUID();'),
      'a.ts': lines(
        from('withImmutableState, withStorageSync'),
        signals(),
        "import * as ids from './ids';",
        'const withGiven = <State extends object>(state: State) => withState(state);',
        store("withGiven({ given: ids.next() }), withStorageSync('one')"),
        store("withImmutableState({ frozen: ids.next() }), withStorageSync('two')", 'Other'),
      ),
    },
    stays: [/"given" may start with a new value each time, from ids\.ts:1/, /"frozen" may start/],
  },
  'moves a store that makes its random value in a later hook': {
    files: { 'a.ts': lines(from('withStorageSync'), idInHook("withStorageSync('a')")) },
    after: {
      'a.ts': lines(
        "import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';",
        idInHook("withStorage('a', LocalStorageProvider)"),
      ),
    },
  },
  "moves a store whose key is passed to methods that are only named like a storage's": moves(
    [
      'const menu = { items: new Set<string>(), removeItem(name: string) { this.items.delete(name); } };',
      "class Tabs { open = 0; getItem = (name: string) => name; removeItem(name: string) { localStorage.removeItem('tab'); return name; } }",
      'const Cart = signalStore(withMethods(() => ({ removeItem: (name: string) => name })));',
      'declare const toolbar: { open(): void; removeItem(name: string): void };',
      "menu.removeItem('key0'), toolbar.removeItem('key0'), new Cart().removeItem('key0');",
      "new Tabs().removeItem('key0'), new Tabs().getItem('key0');",
    ],
    ['{ page: 1 }'],
  ),
  'leaves records that are removed through wrappers, or on what may be a storage': {
    files: {
      'a.ts': storedStates([], Array(4).fill('{ page: 1 }')),
      'b.ts': lines(
        'class Kept { removeItem(key: string) { this.#drop(key); } #drop(key: string) { window.localStorage.removeItem(key); } }',
        "new Kept().removeItem('key0');",
        "export const untyped = (storage: any) => storage.removeItem('key1');",
        "export const fitting = (storage: { removeItem(key: string): void }) => storage.removeItem('key2');",
        "export const optional = (storage?: Storage) => storage?.removeItem('key3');",
      ),
    },
    stays: [2, 3, 4, 5].map((line) => new RegExp(`a\\.ts:${line + 2} .*may remove its record`)),
  },
  'leaves records whose key reaches a storage in any way': usesRecord(
    [
      "import { signalStore, withMethods } from '@ngrx/signals';",
      'const remove = (key: string) => localStorage.removeItem(key);',
    ],
    [
      "const keys = { auth: 'KEY' }; localStorage.getItem(keys.auth);",
      "class Field { private key = 'KEY'; read() { return localStorage.getItem(this.key); } }",
      "const typed: string = 'KEY'; delete localStorage[typed];",
      "['other', 'KEY'].forEach((key) => localStorage.removeItem(key));",
      "['KEY'].forEach(remove);",
      "for (const key of Object.values({ one: 'KEY' })) remove(key);",
      "const second = (storage: Storage, key: string) => storage.getItem(key); second(localStorage, 'KEY');",
      "function byDefault(key = 'KEY') { return localStorage.getItem(key); }",
      "const joined = (name: string) => localStorage.getItem(`${name}` + ''); joined('KEY');",
      "abstract class Base { abstract get(key: string): unknown } class Real extends Base { get(key: string) { return localStorage.getItem(key); } } (base: Base) => base.get('KEY');",
      "interface Port { drop(key: string): void } const port: Port = { drop: (key) => remove(key) }; port.drop('KEY');",
      "class Kept { constructor(private key: string) {} read() { return localStorage.getItem(this.key); } } class Token extends Kept { constructor() { super('KEY'); } }",
      "const remover = () => (key: string) => remove(key), made = remover(); made('KEY');",
      "const Session = signalStore(withMethods(() => ({ forget(key: string) { remove(key); } }))); const { forget } = new Session(); forget('KEY');",
      "class Empty { getItem(key: string): string | null { return null; } } (Math.random() ? localStorage : new Empty()).getItem('KEY');",
    ],
  ),
  'leaves records behind an override, an alias, a filter or a stand-in for a storage': usesRecord(
    [
      "import { inject } from '@angular/core';",
      'const remove = (key: string) => localStorage.removeItem(key);',
    ],
    [
      "class Base<T> { key = 'base'; read() { return localStorage.getItem(this.key) as T; } } class Middle extends Base<string> { override key = 'middle'; } class Last extends Middle { override key = 'KEY'; }",
      "const alias = window.localStorage; alias['KEY'];",
      '(storage?: Storage) => storage?.KEY;',
      "Object.keys(localStorage).filter((key) => ['KEY'].indexOf(key) !== -1).forEach(remove);",
      "Object.keys(localStorage).filter((key) => key === 'KEY').forEach(remove);",
      "const same = (name: string) => `${name}`; remove(Math.random() ? same('other') + '' : same('KEY') + '');",
      "const same = (name: string) => `${name}`; remove(Math.random() ? same('other') : same('KEY'));",
      "class Token { getItem(key: string) { return ''; } } [{ provide: Token, useValue: localStorage }]; (token: Token) => token.getItem('KEY');",
      "class Own { getItem(key: string) { return 0; } } (either: Own | Storage) => either.getItem('KEY');",
      "class Full implements Storage { length = 0; key() { return null; } clear() {} getItem(key: string) { return null; } setItem() {} removeItem() {} } new Full().getItem('KEY');",
    ],
  ),
  'leaves records that a page or a plain script names': {
    files: {
      'a.ts': storedStates(
        [],
        ["'My App|theme'", "'dark'", "'gone'", "'script'"].map((key) => ['{ page: 1 }', key]),
      ),
      'index.html':
        "<script>const KEY = 'My App|theme'; localStorage.getItem(KEY); localStorage.dark==='on'; localStorage.removeItem(`gone`)</script>",
      'public/theme.js': 'localStorage.getItem("script");',
    },
    stays: [
      ...[4, 5, 6].map((line) => new RegExp(`a\\.ts:${line} .*index\\.html may`)),
      /a\.ts:7 .*theme\.js may/,
    ],
  },
  'moves a store whose key is only tested, kept, written or given to a service': {
    ...andFile(
      moves(
        [
          "(role: string) => localStorage.getItem(role === 'key0' ? 'user' : 'admin');",
          "localStorage['key0'] = '{}';",
          "class Prefixed { getItem(key: string) { return localStorage.getItem('app.' + key); } setItem() {} }",
          "new Prefixed().getItem('key0');",
          "Object.keys(localStorage).filter((key) => !['key0'].includes(key) && key !== 'key0').forEach((key) => localStorage.removeItem(key));",
          "addEventListener('storage', (event) => JSON.parse(event.newValue ?? ''));",
        ],
        ['{ page: 1 }'],
      ),
      'index.html',
      "<script>sessionStorage.getItem('key0')</script>",
    ),
    checks: ['a.ts:6', 'a.ts:8', 'a.ts:9'],
  },
  'moves a store whose record only end-to-end tests remove': ['src/login.cy.ts', 'e2e/helpers.ts'].reduce(
    (base, name) => andFile(base, name, "localStorage.removeItem('key0');"),
    moves([], ['{ page: 1 }']),
  ),
  'tells the keys of one helper apart': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        'const keyOf = (name: string) => `shop:${name}`;',
        store("withStorageSync(keyOf('cart'))"),
        "localStorage.getItem(keyOf('token'));",
      ),
    },
    after: {
      'a.ts': lines(
        "import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';",
        signals(),
        'const keyOf = (name: string) => `shop:${name}`;',
        store("withStorage(keyOf('cart'), LocalStorageProvider)"),
        "localStorage.getItem(keyOf('token'));",
      ),
    },
    checks: ['a.ts:4', 'a.ts:5'],
  },
  'leaves a record that a service reads by its name, beside a key that is built recursively': {
    files: {
      'a.ts': lines(from('withStorageSync'), signals(), store("withStorageSync('auth')")),
      'b.ts': lines(
        'declare const records: Record<string, string>;',
        'const service = { getItem: (key: string) => records[key] };',
        "service.getItem('auth');",
        'function text(f: any): string {',
        ...[1, 2, 3, 4, 5].map((n) => `  if (f.op === ${n}) return \`${n}(\${text(f.l)},\${text(f.r)})\`;`),
        '  return f.name;',
        '}',
        'export const read = (query: unknown) => localStorage.getItem(`cache:${text(query)}`);',
      ),
    },
    stays: [/b\.ts:3 may read/],
  },
  'leaves a record that is read by its name, beside a key from functions that call each other': {
    files: {
      'a.ts': lines(from('withStorageSync'), signals(), store("withStorageSync('auth')")),
      'b.ts': lines(
        'export const read = (query: unknown) => localStorage.getItem(query ? `cache:${f0(query)}` : "auth");',
        ...[0, 1].flatMap((own) => [
          `function f${own}(f: any): string {`,
          ...[1, 2, 3, 4, 5].map(
            (n) => `  if (f.op === ${n}) return \`${n}(\${f${1 - own}(f.l)},\${f${1 - own}(f.r)})\`;`,
          ),
          '  return f.name;',
          '}',
        ]),
      ),
    },
    stays: [/b\.ts:1 may read/],
  },
  'leaves a record whose key goes through one helper twice': {
    files: {
      'a.ts': lines(from('withStorageSync'), signals(), store("withStorageSync('shop:shop:auth')")),
      'b.ts': lines(
        'const keyOf = (name: string) => `shop:${name}`;',
        "localStorage.getItem(keyOf(keyOf('auth')));",
      ),
    },
    stays: [/may read its record/],
  },
  'leaves a time that is given options and no date': startsAnew(["import { DateTime } from 'luxon';"], {
    zoned: "{ zoned: String(DateTime.local({ zone: 'utc' })) }",
  }),
  "leaves a record whose store's key is not a literal": {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        "const keys = { one: 'one' }, withSaved = (name: string) => withStorageSync(name);",
        'declare const outside: string, user: string, other: string;',
        store('withStorageSync(keys.one)', 'One'),
        store("withSaved('two')", 'Two'),
        store('withStorageSync(outside)', 'Three'),
        store('withStorageSync(`four-${user}`)', 'Four'),
        "localStorage.getItem('one'), localStorage.getItem('two');",
        "localStorage.getItem(outside), localStorage.getItem('four-' + other);",
      ),
    },
    stays: [3, 5, 7, 8].map((line) => new RegExp(`a\\.ts:${line} .*may read its record`)),
  },
  'moves a store beside other records, and lists the computed keys': {
    ...andFile(
      moves(
        [
          "const environment = { token: 'token' }, get = (path: string) => path + localStorage.getItem(environment.token);",
          "const flag = (name: string) => localStorage.getItem('flag.' + name);",
          "get('key0'), flag('key0'), sessionStorage.getItem('key0');",
          'Object.keys(localStorage).forEach((key) => localStorage.removeItem(key));',
        ],
        ['{ page: 1 }'],
      ),
      'a.spec.ts',
      lines("localStorage.removeItem('key0');"),
    ),
    checks: ['a.ts:5', 'a.ts:7'],
  },
  "lists a store's computed key where the app uses a storage itself": {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        'export const withSaved = (key: string) => withStorageSync(key);',
      ),
      'b.ts': lines('export const read = (key: string) => localStorage.getItem(key);'),
    },
    after: {
      'a.ts': lines(
        "import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';",
        'export const withSaved = (key: string) => withStorage(key, LocalStorageProvider);',
      ),
    },
    checks: ['a.ts:2', 'b.ts:1'],
  },
  'leaves a random value that is assigned, chosen or re-exported': andFile(
    startsAnew(
      [
        "import { makeId } from './ids';",
        "import day from 'dayjs';",
        "let first = ''; [first] = [crypto.randomUUID()];",
        "let group = 'a'; if (Math.random() < 0.5) group = 'b';",
        'let count = 0; while (Math.random() < 0.5) count++;',
        'const saved = {} as { cast: number }, made = { cast: Date.now() };',
        'const format = (time?: string) => String(day(time));',
      ],
      {
        first: '{ first }',
        group: '{ group }',
        count: '{ count }',
        cast: '{ ...made, ...saved }',
        barrel: '{ barrel: String(makeId()) }',
        aliased: '{ aliased: String(day()) }',
        utc: '{ utc: String(day.utc()) }',
        optional: '{ optional: format() }',
      },
    ),
    'ids.ts',
    lines("export { v4 as makeId } from 'uuid';"),
  ),
  'leaves a random value in a feature from a static method': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        'class Features { static id() { return withState({ id: crypto.randomUUID() }); } }',
        store("Features.id(), withStorageSync('a')"),
      ),
    },
    stays: [/"id" may start with a new value/],
  },
  'moves a store that checks an id, or has a very long array': moves(
    ["import { validate } from 'uuid';", `const long: number[] = [${'1,'.repeat(150_000)}];`],
    ["{ valid: !!validate('') }", '{ long }'],
  ),
  'moves a select with a cast, or that takes the state apart in a block': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        store("withStorageSync({ key: 'one', select: (state) => ({ a: state.a }) as object })", 'One'),
        store(
          "withStorageSync({ key: 'two', select: (state) => { const { a, ...rest } = state; return rest; } })",
          'Two',
        ),
      ),
    },
    after: {
      'a.ts': lines(
        "import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';",
        signals(),
        store("withStorage('one', LocalStorageProvider, { pick: ['a'] })", 'One'),
        store("withStorage('two', LocalStorageProvider, { omit: ['a'] })", 'Two'),
      ),
    },
  },
  'leaves storage whose members cannot be told': andFile(
    stays('withStorageSync', "withStorageSync('a')", /b\.ts calls writeToStorage/),
    'b.ts',
    lines('export const save = (store: any) => store.writeToStorage();'),
  ),
  'leaves storage of instances': stays(
    'withStorageSync',
    "withState({ links: [new URL('a:')] }), withStorageSync('a')",
    /slice "links"/,
  ),
  'leaves storage whose members are called in a template from elsewhere': andFile(
    stays('withStorageSync', "withStorageSync('a')", /b\.ts calls writeToStorage/),
    'b.ts',
    lines(
      "import { Component } from '@angular/core';",
      'const TEMPLATE = `<a (click)="store.writeToStorage()"></a>`;',
      '@Component({ template: TEMPLATE }) export class Page {}',
    ),
  ),
  'leaves records that the app reads through a helper, by index or in a page': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        ...['one', 'two', 'three', 'four'].map((key) => store(`withStorageSync('${key}')`, key)),
      ),
      'b.ts': lines(
        'const read = (key: string) => localStorage.getItem(key);',
        "export const one = read('one');",
        "export const two = localStorage['two'];",
      ),
      'index.html': "<script>start(localStorage.getItem('three'), localStorage.four)</script>",
    },
    stays: [
      /a\.ts:3 .*b\.ts:1 may read/,
      /a\.ts:4 .*b\.ts:3 may read/,
      /a\.ts:5 .*index\.html may read/,
      /a\.ts:6 .*index\.html may read/,
    ],
  },
  'leaves storage that would load or save otherwise in its store': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals('signalStore, withHooks, withMethods, withState'),
        ...[
          "withHooks({ onInit() {} }), withStorageSync('a')",
          "withState({ failure: null as Error | null }), withStorageSync('b')",
          "withState({ error: null as unknown }), withStorageSync('c')",
          "withStorageSync('d'), withState({ _later: new URL('a:') })",
          "withState(() => ({ device: crypto.randomUUID() })), withStorageSync('e')",
          "withState({ snap: 10 }), withStorageSync('f')",
          "withMethods(() => ({ loadFromStorage() {} })), withStorageSync('g')",
          "withState({ callState: '' }), withStorageSync({ key: 'h', select: ({ callState }) => ({ callState }) })",
        ].map((features, index) => store(features, `Store${index}`)),
      ),
    },
    stays: [
      /loads after onInit at a\.ts:3/,
      /slice "failure"/,
      /slice "error"/,
      /slice "_later"/,
      /"device" may start with a new value/,
      /slice "snap"/,
      /"loadFromStorage" of its own/,
      /names callState/,
    ],
  },
  'leaves stored call state that decides whether to load': {
    files: {
      'a.ts': lines(
        from('withStorageSync'),
        signals(),
        store("withState({ callState: 'init' }), withStorageSync('a')"),
        'export function open(store: { loaded(): boolean; load(): void }) { if (!store.loaded()) store.load(); }',
      ),
    },
    stays: [/a\.ts would load again/],
  },
  'leaves a resource that is stored': {
    files: {
      'a.ts': lines(
        from('withResource, withStorageSync'),
        signals(),
        "import { resource } from '@angular/core';",
        store("withResource(() => resource({ loader: async () => 1 })), withStorageSync('a')"),
      ),
    },
    stays: [/withResource: The toolkit stores/, /withStorageSync: The toolkit stores/],
  },
  "leaves a resource beside the toolkit's undo": {
    files: {
      'a.ts': lines(
        from('withResource, withUndoRedo'),
        signals(),
        "import { resource } from '@angular/core';",
        store('withResource(() => resource({ loader: async () => 1 })), withUndoRedo()'),
      ),
    },
    stays: [/withResource: Each answer would become a step/],
  },
  'leaves a reset to a state that is not the declared one': {
    files: {
      'a.ts': lines(
        from('withReset'),
        signals('signalStore, withHooks, withState'),
        store('withHooks({ onInit() {} }), withReset()'),
      ),
    },
    stays: [/after onInit/],
  },
  'leaves withReset beside setResetState': andFile(
    stays('withReset', 'withReset()', /withReset: It stays with setResetState/),
    'b.ts',
    lines(from('setResetState'), 'export const set = setResetState;'),
  ),
  'leaves immutable state beside state that is not': stays(
    'withImmutableState',
    'withImmutableState({ c: [1] })',
    /would also freeze/,
  ),
  'leaves two handlers of one action': stays(
    'noPayload, withRedux',
    'withRedux({ actions: { go: noPayload }, reducer(all, on) { const { go } = all; on(all.go, () => {}); on(go, () => {}); }, effects: () => ({}) })',
    /go has two handlers/,
  ),
  'leaves a handler that returns a value': stays(
    'noPayload, withRedux',
    'withRedux({ actions: { go: noPayload }, reducer({ go }, on) { on(go, () => ({ a: 3 })); }, effects: () => ({}) })',
    /handler of go returns a value/,
  ),
  'leaves a result action that the toolkit never dispatches': {
    files: {
      'a.ts': lines(
        `import { mapAction } from '${TOOLKIT}/redux-connector';`,
        "import { createAction } from '@ngrx/store';",
        "const go = createAction('go');",
        'export const mapper = mapAction(go, () => 1, () => go());',
      ),
    },
    stays: [/never dispatches its result action/],
  },
};
