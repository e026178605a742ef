import { TestBed } from '@angular/core/testing';
import { getState, patchState } from '@ngrx/signals';
import fc from 'fast-check';
import { injectStorage, MemoryStorageProvider, provideStorage } from 'ngrx-snap/storage';
import { z } from 'zod';
import { captureErrors } from '../../spec/support/stores';
import { codes, Disk, emptyCart, fixture, open, record } from './support';

class Money {
  constructor(readonly cents: number) {}
}
const types = {
  Money: {
    is: (value: unknown) => value instanceof Money,
    encode: (money: Money) => money.cents,
    decode: (cents: number) => new Money(cents),
  },
};

let errors: any[];
beforeEach(() => void (errors = captureErrors()));

function roundTrip(value: unknown, slice = 'value') {
  const disk = new Disk();
  const writer = open(disk, { types }, { [slice]: 'declared' });
  patchState(writer, { [slice]: value });
  writer.destroy();
  const reader = open(disk, { types }, { [slice]: 'declared' });
  reader.destroy();
  return reader[slice]();
}

const nested = (levels: number) => Array.from({ length: levels }).reduce((inner) => [inner], 1);

/** Tells apart all that `toEqual` does not, and copes with own keys such as `constructor`. */
function describeValue(value: any): unknown {
  if (typeof value !== 'object' || !value) return [typeof value, Object.is(value, -0) ? '-0' : String(value)];
  const kind = Object.getPrototypeOf(value).constructor.name;
  if (value instanceof Date) return [kind, String(+value)];
  return [
    kind,
    (value instanceof Map || value instanceof Set ? [...value] : Object.entries(value)).map(describeEntry),
  ];
}
const describeEntry = (entry: unknown) =>
  Array.isArray(entry) ? entry.map(describeValue) : describeValue(entry);

describe('values', () => {
  it('come back as they went in', () => {
    const key = fc.oneof(
      fc.string(),
      fc.constantFrom('$date', '$object', '$map', '$type', '$', '__proto__', 'constructor', 'toJSON', 'snap'),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(
          fc.constantFrom(
            null,
            undefined,
            true,
            NaN,
            Infinity,
            -Infinity,
            -0,
            '2025-01-01T00:00:00.000Z',
            '\ud800',
          ),
          fc.double(),
          fc.bigInt(),
          fc.date(),
          fc.string({ unit: 'binary' }),
          fc.integer().map((cents) => new Money(cents)),
        ),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
        fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
        fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
      ),
    }));
    const property = fc.property(value, fc.constantFrom('value', '$date', 'snap'), (original, slice) => {
      const before = describeValue(original);
      expect(describeValue(roundTrip(original, slice))).toEqual(before);
      expect(describeValue(original)).toEqual(before);
    });
    fc.assert(property, { numRuns: 400 });
    expect(errors).toEqual([]);
  });

  it('may be shared, and nested 200 levels deep', () => {
    const shared = { a: 1 };
    expect([roundTrip([shared, shared]), roundTrip(nested(200))]).toEqual([[shared, shared], nested(200)]);
  });

  it.each<[string, (inner: unknown) => unknown]>([
    ['objects', (inner) => ({ inner })],
    ['objects like tags', (inner) => ({ $set: inner })],
    ['sets', (inner) => new Set([inner])],
    ['maps', (inner) => new Map([[1, inner]])],
  ])('that can be saved can be loaded, 200 %s deep', (_, wrap) => {
    const value = Array.from({ length: 200 }).reduce(wrap, 1n);
    expect([describeValue(roundTrip(value)), errors]).toEqual([describeValue(value), []]);
  });

  const cycle: any = { list: [] };
  cycle.list.push(cycle);
  it.each([
    ['a cycle', cycle, 'value.list.0'],
    ['a function', { rows: [{ run: () => 1 }] }, 'value.rows.0.run'],
    ['a symbol', new Set([Symbol()]), 'value.0'],
    ['an instance of URL', { home: new URL('https://shop.example') }, 'value.home'],
    ['an instance of Cache', new (class Cache extends Map {})(), 'value'],
    ['more than 200 levels', nested(201), `value${'.0'.repeat(200)}`],
  ])('fail the save for %s, and the old record stays', (what, value, path) => {
    const text = record({ value: 'old' });
    const disk = new Disk({ cart: text });
    const store = open(disk, {}, { value: null });
    patchState(store, { value });
    void store.saveToStorage();
    expect(errors).toMatchObject([{ code: 'unserializable', path, message: expect.stringContaining(what) }]);
    expect(disk.texts.get('cart')).toBe(text);

    patchState(store, { value: 'mended' });
    void store.saveToStorage();
    expect(disk.state()).toEqual({ value: 'mended' });
  });

  it('of a registered class count as unchanged when they encode alike', () => {
    const disk = new Disk({ cart: record({ price: { $type: ['Money', 5] } }) });
    const store = open(disk, { types }, { price: null });
    patchState(store, { price: new Money(5) });
    store.destroy();
    expect(disk.writes).toEqual([]);
  });
});

describe('records as they are found', () => {
  const state = { lines: ['a', 'b'], note: 'Grüße' };
  const pretty = JSON.stringify(JSON.parse(fixture('plain')), null, 2);

  it.each([
    ['format 1', fixture('plain')],
    ['a plain object', JSON.stringify(state)],
    [
      'a plain object with slices named like our fields',
      JSON.stringify({ ...state, version: 7, snap: true }),
    ],
    ['pretty-printed', pretty],
    ['with Windows line ends', `${pretty.replaceAll('\n', '\r\n')}\r\n`],
    ['with a byte-order mark', `\ufeff${fixture('plain')}`],
    ['with a field of a later release', record(state, { later: true })],
  ])('load: %s', (_, text) => {
    const disk = new Disk({ cart: text });
    expect([getState(open(disk)), errors, disk.writes]).toEqual([state, [], []]);
  });

  it('have no tags if other code wrote them', () => {
    expect(open(new Disk({ cart: '{"note":{"$date":"x"}}' })).note()).toEqual({ $date: 'x' });
  });

  it.each([
    ['', 'is empty'],
    ['undefined', 'is not JSON'],
    ['[object Object]', 'is not JSON'],
    ['<!doctype html>', 'is not JSON'],
    ['null', 'holds no object'],
    ['["a"]', 'holds no object'],
    ['{"snap":1}', 'no valid "state"'],
    [record({}, { snap: '1' }), 'no valid "snap"'],
    [record({}, { version: -1 }), 'no valid "version"'],
    [record({}, { savedAt: 'today' }), 'no valid "savedAt"'],
    [record({}, { writers: { a: 'b' } }), 'no valid "writers"'],
    [record({}, { removed: 'note' }), 'no valid "removed"'],
    [record({ note: { $unknown: 1 } }), 'cannot be decoded'],
    [record({ note: { $date: 'yesterday' } }), 'cannot be decoded'],
    [record({ note: { $number: '1,5' } }), 'cannot be decoded'],
    [record({ note: { $number: null } }), 'cannot be decoded'],
    [record({ note: { $bigint: true } }), 'cannot be decoded'],
    [record({ note: { $set: 'ab' } }), 'cannot be decoded'],
    [record({ note: { $object: 'ab' } }), 'cannot be decoded'],
    [record({ note: { $type: ['constructor', 1] } }), 'cannot be decoded'],
    [record({ note: nested(201) }), 'cannot be decoded'],
    [JSON.stringify({ note: nested(201) }), 'cannot be decoded'],
  ])('name the cause: case %#', (text, cause) => {
    expect(getState(open(new Disk({ cart: text })))).toEqual(emptyCart);
    expect(errors).toMatchObject([{ code: 'corrupt', message: expect.stringContaining(cause) }]);
  });

  it('keep __proto__ as data', () => {
    const store = open(
      new Disk({ cart: '{"view":{"__proto__":{"admin":true}}}' }),
      {},
      { view: { size: 1 } },
    );
    expect([store.view().admin, Object.keys(store.view()).sort()]).toEqual([
      undefined,
      ['__proto__', 'size'],
    ]);
  });

  it('of format 1 are read, and written, with every tag', () => {
    const rich = {
      date: new Date(1766000000000),
      map: new Map([[1, new Set(['a'])]]),
      big: 12345678901234567890n,
      nothing: undefined,
      numbers: [NaN, Infinity, -Infinity, -0],
      lookalike: { $date: 'soon' },
      price: new Money(1250),
    };
    const declared = { view: { size: 1, color: 'red' }, rich: null };
    const disk = new Disk({ cart: fixture('rich') });
    const store = open(disk, { types, version: 2 }, declared);
    expect(getState(store)).toStrictEqual({ view: { size: 2 }, rich });

    disk.texts.clear();
    void store.saveToStorage();
    const timeless = (text: string) => ({ ...JSON.parse(text), savedAt: 0, writers: {} });
    expect(timeless(disk.texts.get('cart')!)).toEqual(timeless(fixture('rich')));
  });
});

describe('injectStorage', () => {
  const storageFor = (user: string | null) => {
    TestBed.configureTestingModule({
      providers: [provideStorage({ prefix: 'shop', scope: () => () => user })],
    });
    return TestBed.runInInjectionContext(() => injectStorage(MemoryStorageProvider));
  };

  it('sets, gets and clears values under the prefix and the scope', async () => {
    const storage = storageFor('ann');
    await storage.set('visit', new Date(5));
    expect(TestBed.inject(MemoryStorageProvider).get('shop:ann:visit')).toContain('1970-01-01');
    expect(await storage.get('visit', z.date())).toEqual(new Date(5));
    await storage.clear('visit');
    expect(await storage.get('visit', z.date())).toBeUndefined();
  });

  it('does nothing without a scope', async () => {
    const storage = storageFor(null);
    await storage.set('visit', 1);
    expect(await storage.get('visit')).toBeUndefined();
  });

  it('rejects with the cause', async () => {
    const storage = storageFor('ann');
    TestBed.inject(MemoryStorageProvider).set('shop:ann:broken', '{');
    TestBed.inject(MemoryStorageProvider).set('shop:ann:count', '7');
    const calls = [storage.get('broken'), storage.get('count', z.string()), storage.set('run', () => 1)];
    const reasons = await Promise.all(calls.map((call) => call.catch((error) => error)));
    expect(codes(reasons)).toEqual(['corrupt', 'invalid', 'unserializable']);
  });
});
