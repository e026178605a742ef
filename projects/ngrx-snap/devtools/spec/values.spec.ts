import { getState, patchState } from '@ngrx/signals';
import fc from 'fast-check';
import { updateState } from 'ngrx-snap';
import { createStore } from '../../spec/support/stores';
import { type FakeExtension, installExtension, reloadPage } from './fake-extension';
import { Cart, configure, idsOf, plainStore } from './stores';

let monitor: FakeExtension;
beforeEach(() => (monitor = installExtension()));

class Money {
  constructor(readonly cents: number) {}
}

function show(value: unknown) {
  const store = plainStore('s', { value: 'unset' });
  monitor.open();
  updateState(store, { label: 'set', payload: [value] }, { value });
  return monitor.state.s.value;
}

/** Exports a history that leads from one state to another, and imports it after a reload. */
function roundTrip(first: object, last: object, options?: object, afterReload = first) {
  patchState(plainStore('s', first, options), last);
  monitor.open();
  const file = monitor.export();

  monitor = reloadPage();
  const store = plainStore('s', afterReload, options);
  monitor.open();
  monitor.import(file);
  return store;
}

describe('what the monitor shows', () => {
  it.each([
    [new Date(0), { $date: '1970-01-01T00:00:00.000Z' }],
    [new Date(NaN), { $date: null }],
    [new Map([[1, new Set(['a'])]]), { $map: [[1, { $set: ['a'] }]] }],
    [10n ** 20n, { $bigint: '100000000000000000000' }],
    [undefined, { $undefined: true }],
    [-Infinity, { $number: '-Infinity' }],
    [new Money(5), { $class: 'Money', cents: 5 }],
    [new RangeError('no'), { $class: 'RangeError', message: 'no' }],
    [new URL('http://localhost/a'), { $class: 'URL', value: 'http://localhost/a' }],
    [/a/g, { $class: 'RegExp', value: '/a/g' }],
    [new Uint8Array(9), { $omitted: 'Uint8Array' }],
    [() => 1, { $omitted: 'function' }],
    [
      { $date: 1, $jsan: 2, $price: 3 },
      { $$date: 1, $$jsan: 2, $price: 3 },
    ],
  ])('for value %#', (value, shown) => {
    expect(show(value)).toEqual(shown);
    expect(monitor.actions[0].payload).toEqual([shown]);
  });

  it('for a cycle is the path, and for a repeated object the object', () => {
    const shared = { n: 1 };
    const author: any = { shared, books: [] };
    author.books.push({ author, shared });
    expect(show({ author })).toEqual({
      author: { shared, books: [{ author: { $ref: ['author'] }, shared }] },
    });
  });

  it('stays small for graphs with very many paths', () => {
    const friends = Array.from({ length: 30 }, () => ({ friends: [] as unknown[] }));
    for (const person of friends) person.friends.push(...friends);
    let doubled: unknown = 1;
    for (let level = 0; level < 60; level++) doubled = [doubled, doubled];

    expect(JSON.stringify(show({ friends, doubled })).length).toBeLessThan(500_000);
  });

  it('marks what is too deep or cannot be read', () => {
    let deep: unknown;
    for (let level = 0; level < 20_000; level++) deep = [deep];
    const broken = Object.defineProperty({}, 'a', { enumerable: true, get: () => JSON.parse('') });

    expect(JSON.stringify(show({ deep, broken }))).toMatch(/nested too deeply.*reading it threw/);
  });
});

describe('Export and Import', () => {
  it('keep any data', () => {
    const key = fc.constantFrom(
      'a',
      '',
      '0',
      '$date',
      '$$map',
      '$ref',
      '$jsan',
      '$class',
      '__proto__',
      'toJSON',
    );
    const data = fc.anything({ key, withDate: true, withMap: true, withSet: true, withBigInt: true });
    const sameZeros = (value: unknown) => !fc.stringify(value).match(/-0\b/);
    fc.assert(
      fc.property(data.filter(sameZeros), (value) => {
        monitor = reloadPage();
        const store = roundTrip({ value: 'unset' }, { value });
        expect(fc.stringify(getState<any>(store).value)).toBe(fc.stringify(value));
      }),
    );
  });

  it('keep a cycle', () => {
    const ring: any = { members: new Map() };
    ring.members.set('self', ring);
    const imported = roundTrip({ ring: null }, { ring }).ring();
    expect(imported.members.get('self')).toBe(imported);
  });

  it('keep the rows and the cursor, and the rows can be jumped to and skipped', () => {
    const { store } = createStore(Cart);
    for (const id of ['a', 'b', 'c']) store.add(id);
    monitor.open();
    monitor.jump(2);
    const [file, actions] = [monitor.export(), monitor.actions];

    monitor = reloadPage();
    const cart = createStore(Cart).store;
    monitor.open();
    monitor.import(file);
    expect([monitor.actions, idsOf(cart), monitor.notices]).toEqual([actions, ['a', 'b'], []]);
    monitor.jump(3);
    monitor.skip(1);
    expect(idsOf(cart)).toEqual(['b', 'c']);
  });

  it('keep the last rows of a file that has more than maxAge', () => {
    const store = plainStore('s', { n: 0 });
    for (let n = 1; n <= 9; n++) patchState(store, { n });
    monitor.open();
    const file = monitor.export();

    monitor = reloadPage();
    configure({ maxAge: 3 });
    plainStore('s', { n: 0 });
    monitor.open();
    monitor.import(file);
    expect(monitor.states).toEqual([{ s: { n: 7 } }, { s: { n: 8 } }, { s: { n: 9 } }]);
  });

  it('leave a slice with a class instance as it is, and say so only if it differs', () => {
    const [price, fee] = [new Money(1), new Money(9)];
    const store = roundTrip({ n: 0, price, fee }, { n: 1, price: new Money(2) });
    expect(store.n()).toBe(1);
    expect(store.price()).toBe(price);
    expect(store.fee()).toBe(fee);
    expect(monitor.notices).toEqual(['Imported without s.price (not plain data).']);
  });

  it('name the stores and slices that the application lacks', () => {
    plainStore('lazy', { n: 0 });
    const store = roundTrip({ n: 0, old: 0 }, { n: 1 }, undefined, { n: 0, added: 5 });
    expect(getState(store)).toEqual({ n: 1, added: 5 });
    expect(monitor.notices).toEqual(['Imported without lazy (no such store), s.old (no such slice).']);
  });

  const row = { action: { type: 'x' } };
  const history = (state: unknown) => ({
    actionsById: { 0: row },
    stagedActionIds: [0],
    computedStates: [{ state }],
  });

  it.each([
    [null, 'not a history'],
    ['text', 'not a history'],
    [[{ type: '[cart] add' }], 'not a history'],
    [{ name: 'package' }, 'not a history'],
    [{ actionsById: {}, stagedActionIds: [], computedStates: [] }, 'not a history'],
    [{ ...history({ cart: {} }), stagedActionIds: [0, 1] }, '2 rows and 1 states'],
    [{ ...history({ cart: {} }), actionsById: { 0: null } }, 'Row 0 has no action'],
    [{ ...history({}), computedStates: [null] }, 'Row 0 has no state'],
    [history(5), 'not a history'],
    [history({ todos: {} }), 'none of the stores'],
  ])('refuse %j with a notice', (file, notice) => {
    const cart = createStore(Cart).store;
    cart.add('a');
    monitor.open();
    monitor.import(file);

    expect(monitor.notices).toEqual([expect.stringContaining(notice)]);
    expect([monitor.rows, idsOf(cart)]).toEqual([['[cart] add'], ['a']]);
  });

  it.each([
    ['{ "a": 1, }', 'It is not JSON'],
    ['null', 'a single value'],
  ])('refuse the text %s, on which the extension itself fails', (state, notice) => {
    const data = { source: '@devtools-extension', type: 'IMPORT', state };
    const post = () => window.dispatchEvent(new MessageEvent('message', { source: window, data }));
    createStore(Cart);
    post();
    expect(monitor.notices).toEqual([expect.stringContaining(notice)]);

    const ended = monitor;
    reloadPage();
    post();
    expect(ended.notices).toHaveLength(1);
  });

  it('warn of a file that was saved in a legacy encoding', () => {
    plainStore('s', { name: '' });
    monitor.import(history({ s: { name: 'Zo\uFFFD' } }));
    expect(monitor.notices).toEqual([expect.stringContaining('UTF-8')]);
  });

  it.each([
    { $date: 'soon' },
    { $bigint: '1.5' },
    { $map: [1] },
    { $set: 1 },
    { $ref: ['x'] },
    { $jsan: 'd0' },
  ])('do not write the damaged value %j', (value) => {
    const store = plainStore('s', { value: 1 });
    monitor.open();
    monitor.import(history({ s: { value } }));
    expect([store.value(), monitor.notices]).toEqual([1, ['Imported without s.value (not plain data).']]);
  });
});

describe('Import into a store with a map', () => {
  const redact = (value: any): any =>
    typeof value === 'object' && value
      ? Array.isArray(value)
        ? value.map(redact)
        : Object.fromEntries(
            Object.entries(value).map(([key, item]) => [key, key === 'pin' ? 0 : redact(item)]),
          )
      : value;

  it.each<[string, (state: any) => unknown, unknown, unknown]>([
    ['a masked slice', (state) => ({ ...state, secret: '***' }), 'mine', 'theirs'],
    ['a dropped slice', ({ user }) => ({ user }), 'mine', 'theirs'],
    [
      'a mask that an empty value lacks',
      (state) => ({ ...state, secret: state.secret && '***' }),
      null,
      'theirs',
    ],
    ['a shortened text', (state) => ({ ...state, secret: state.secret.slice(0, 3) }), '', 'theirs'],
    ['a nested field', redact, { pin: 1 }, { pin: 2 }],
    ['a field of new rows', redact, [], [{ pin: 2 }]],
    ['rows that are cut off', (state) => ({ ...state, secret: state.secret.slice(0, 1) }), [1, 2], [3, 4]],
  ])('writes what is shown, and not %s', (_, map, mine, theirs) => {
    const store = roundTrip({ user: 'ada', secret: mine }, { user: 'bob', secret: theirs }, { map });
    expect(getState(store)).toEqual({ user: 'bob', secret: mine });
  });

  it('writes the fields beside a masked one', () => {
    const last = { card: { pin: 2, tags: ['x'], since: new Date(0) } };
    const map = ({ card }: any) => ({ card: { ...card, pin: '***' } });
    const store = roundTrip({ card: { pin: 1, tags: [], old: true } }, last, { map });
    expect(store.card()).toEqual({ pin: 1, tags: ['x'], since: new Date(0) });
  });
});
