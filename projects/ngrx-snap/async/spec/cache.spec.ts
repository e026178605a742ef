import { computed } from '@angular/core';
import { ABORTED, fakeApi, read, shown, success } from './support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('staleTime', () => {
  it('runs every call by default', async () => {
    const run = jest.fn(() => 1);
    const { process } = read({ run });
    await process('a');
    await process('a');
    expect(run).toHaveBeenCalledTimes(2);
  });

  it.each([0, false, null, '', undefined])('answers with a fresh %p until it is stale', async (value) => {
    const run = jest.fn(() => value);
    const { process } = read({ run, staleTime: 1000 });
    process('a');
    jest.advanceTimersByTime(999);
    expect([await process('a'), run.mock.calls.length]).toEqual([success(value), 1]);
    jest.advanceTimersByTime(1);
    process('a');
    expect(run).toHaveBeenCalledTimes(2);
  });

  it('gives a whole run for a cached value', async () => {
    const { process } = read({ run: () => 'A', staleTime: Infinity });
    process('a');
    const run = process('a');
    run.abort();
    expect([await run, await run.unwrap()]).toEqual([success('A'), 'A']);
  });

  it('is passed by a reload, a failure and an invalidation', async () => {
    const { process, api } = read({ staleTime: Infinity });
    process('a');
    await api.answer(0, 'A');
    process.reload();
    await api.fail(1, 'down');
    process('a');
    await api.answer(2, 'A');
    process.invalidate();
    expect(api.requests).toHaveLength(3);
    process('a');
    expect(api.requests).toHaveLength(4);
  });

  it('supersedes a run for other params with the cached value', async () => {
    const { process, api } = read({ staleTime: Infinity });
    process('a');
    await api.answer(0, 'A');
    const other = process('b');
    process('a');
    expect([await other, ...shown(process)]).toEqual([ABORTED, 'resolved', 'A']);
  });
});

describe('key', () => {
  it('gives each key its own state, while the process follows the last call', async () => {
    const { process, api } = read({ key: (book: { id: number }) => book.id });
    process({ id: 1 });
    process({ id: 2 });
    await api.answer(1, 'two');
    expect([shown(process.select(1)), shown(process.select(2))]).toEqual([
      ['loading', undefined],
      ['resolved', 'two'],
    ]);
    expect([process.isLoading(), process.select(2).isLoading()]).toEqual([true, false]);

    await api.fail(0, 'gone');
    expect([process.select(1).error(), process.error(), process.value()]).toEqual(['gone', undefined, 'two']);
  });

  it('applies concurrency and the cache to the params within a key', async () => {
    const { process, api } = read({ key: (params: any) => params.panel, staleTime: Infinity });
    const older = process({ panel: 'left', query: 'a' });
    process({ panel: 'left', query: 'b' });
    await api.answer(1, 'B');
    process({ panel: 'left', query: 'c' });
    expect([await older, api.requests.length]).toEqual([ABORTED, 3]);
  });

  const cycle = () => {
    const node: any = {};
    return Object.assign(node, { node });
  };
  class Filter {
    constructor(public text: string) {}
  }

  it('tells apart whatever differs in structure', () => {
    const { process, api } = read({ key: true });
    const all = [
      ...[
        1,
        '1',
        1n,
        [1],
        ['1'],
        { 0: 1 },
        '[1]',
        '"1"',
        true,
        'true',
        null,
        'null',
        undefined,
        'undefined',
        NaN,
        '',
        0,
      ],
      ...[[], {}, [[]], [undefined], [null], ['a,b'], ['a', 'b'], { a: null }, '__proto__', 'constructor'],
      ...[
        new Date(0),
        new Date(1),
        new Date(0).toJSON(),
        new Set([1]),
        new Set([[1, 2]]),
        new Map([[1, 2]]),
        new Map([[1, 3]]),
      ],
      ...[
        Symbol('s'),
        Symbol('s'),
        () => 1,
        new File([], 'f'),
        new File([], 'f'),
        new URL('app://a'),
        new URL('app://b'),
        cycle(),
      ],
    ];
    for (const params of all) process(params);
    expect(api.requests).toHaveLength(all.length);
  });

  it.each([
    ['property order', { a: 1, b: { c: 2, d: 3 } }, { b: { d: 3, c: 2 }, a: 1 }],
    ['an undefined property', { a: 1, b: undefined }, { a: 1 }],
    ['the identity of a date', new Date(5), new Date(5)],
    ['the order of a set', new Set([1, 2]), new Set([2, 1])],
    ['the identity of a cycle', cycle(), cycle()],
  ])('does not count %s', (_, one, other) => {
    const { process } = read({ key: true });
    process(one);
    expect(process.select(other).isLoading()).toBe(true);
  });

  it('does not answer an instance that was changed with its old value', async () => {
    const { process } = read({ run: (filter: Filter) => filter.text, staleTime: Infinity });
    const filter = new Filter('a');
    process(filter);
    filter.text = 'b';
    expect(await process(filter)).toEqual(success('b'));
  });

  it('fails the call when `key` throws', async () => {
    const { process } = read({ run: () => 1, key: (book: any) => book.id });
    expect(await process(null)).toMatchObject({ status: 'error', error: { name: 'TypeError' } });
    expect(await process({ id: 1 })).toEqual(success(1));
  });

  it('evicts the least recently used settled key, whose view follows it when it is loaded again', async () => {
    const { process, api } = read({ key: true, maxKeys: 2, staleTime: Infinity });
    const second = process.select(2);
    process('slow');
    for (const id of [1, 2]) process(id);
    await api.answer(1, 'one');
    await api.answer(2, 'two');
    process(1);
    process(3);
    await api.answer(3, 'three');
    expect(['slow', 1, 2, 3].map((id) => process.select(id).status())).toEqual([
      'loading',
      'resolved',
      'idle',
      'resolved',
    ]);

    process(2);
    await api.answer(4, 'again');
    expect(second.value()).toBe('again');
  });

  it('evicts a key whose stream is still open, and closes it', () => {
    const { process, api } = read({ key: true, maxKeys: 2 }, fakeApi('observable'));
    for (const id of [0, 1, 2]) {
      process(id);
      api.requests[id].stream.next(id);
    }
    expect(process.select(0).status()).toBe('idle');
    expect(api.requests.map(({ stream }) => stream.observed)).toEqual([false, true, true]);
  });

  it('spares the key of the last call, however early it settled', async () => {
    const { process, api } = read({ key: true, maxKeys: 1 });
    for (const id of [0, 1, 2]) process(id);
    for (const id of [2, 1, 0]) await api.answer(id, id);
    expect([0, 1, 2].map((id) => process.select(id).value())).toEqual([undefined, undefined, 2]);
  });

  it('keeps 10,000 keys by default', () => {
    const { process } = read({ run: (id: number) => id, key: true });
    for (let id = 0; id <= 10_000; id++) process(id);
    expect([process.select(0).status(), process.select(1).status()]).toEqual(['idle', 'resolved']);
  });
});

describe('select', () => {
  it("can be called in a computed, and wakes only that key's readers", async () => {
    const { process, api } = read({ key: true });
    const reads = jest.fn((id: number) => process.select(id).value());
    const readers = [1, 2].map((id) => computed(() => reads(id)));
    expect(readers.map((reader) => reader())).toEqual([undefined, undefined]);

    process(2);
    await api.answer(0, 'two');
    expect(readers.map((reader) => reader())).toEqual([undefined, 'two']);
    expect(reads.mock.calls).toEqual([[1], [2], [2]]);
    expect(process.select(1)).toBe(process.select(1));
  });

  it('has members for one key, where those of the process cover all', async () => {
    const run = jest.fn((id: number) => id);
    const { process } = read({ run, key: true, staleTime: Infinity });
    const load = () => [1, 2].forEach((id) => process(id));
    load();
    process.select(1).invalidate();
    process.select(9).invalidate();
    load();
    process.invalidate();
    load();
    await process.select(1).reload();
    expect(run.mock.calls.map(([id]) => id)).toEqual([1, 2, 1, 1, 2, 1]);
    expect(process.params()).toBe(2);

    process.select(1).reset();
    expect([process.select(1).status(), process.select(2).status()]).toEqual(['idle', 'resolved']);
    process.reset();
    expect(process.select(2).status()).toBe('idle');
  });

  it('aborts one key or all', () => {
    const { process, api } = read({ key: true });
    for (const id of [1, 2, 3]) process(id);
    process.select(1).abort();
    expect(api.requests.map(({ signal }) => signal.aborted)).toEqual([true, false, false]);
    process.abort();
    expect([api.requests.every(({ signal }) => signal.aborted), process.isLoading()]).toEqual([true, false]);
  });

  it.each([true, (id: number) => id])('seeds the cache of a key that was never loaded', async (key) => {
    const { process, api } = read({ key, staleTime: 1000 });
    process.select(7).set('seeded');
    expect([await process(7), api.sent()]).toEqual([success('seeded'), []]);
  });

  it('is refused without a key', () => {
    expect(() => read({ name: 'list' }).process.select(1)).toThrow('"list" has no keys');
  });
});
