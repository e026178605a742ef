import fc from 'fast-check';
import { merge } from 'ngrx-snap/internal';

const winners = fc.constantFrom('local' as const, 'other' as const);
const row = (id, title = '') => ({ id, title });
const collection = (rows) => ({
  bookIds: rows.map(({ id }) => id),
  bookEntityMap: Object.fromEntries(rows.map((entity) => [entity.id, entity])),
});

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 2, 'a', '', null, undefined, NaN, 1n),
    fc.nat(2).map((time) => new Date(time)),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.uniqueArray(fc.record({ id: fc.nat(4), part: tie('value') }, { noNullPrototype: true }), {
      selector: ({ id }) => id,
    }),
    fc.dictionary(fc.constantFrom('a', 'b', '__proto__', '0'), tie('value'), { noNullPrototype: true }),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
    fc.array(fc.tuple(fc.nat(3), tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
  ),
}));

describe('three-way merge', () => {
  it('gives the side that changed, exactly, when the other did not', () => {
    fc.assert(
      fc.property(fc.clone(value, 2), value, winners, ([base, same], changed, winner) => {
        expect(merge(base, same, changed, winner)).toEqual(changed);
        expect(merge(base, changed, same, winner)).toBe(changed);
      }),
      { numRuns: 2000 },
    );
  });

  it("keeps each side's lone changes, additions and removals", () => {
    const maybe = fc.option(
      value.map((part) => [part]),
      { nil: [] },
    );
    const field = fc.record({ before: maybe, after: maybe, side: fc.constantFrom('local', 'other', 'none') });
    const shapes = [
      (entries) => Object.fromEntries(entries),
      (entries) => new Map(entries),
      (entries) => ({ nested: { deeper: Object.fromEntries(entries) } }),
    ];

    fc.assert(
      fc.property(fc.array(field), fc.constantFrom(...shapes), winners, (fields, shape, winner) => {
        const after = (...sides) =>
          shape(
            fields.flatMap((it, key) =>
              (sides.includes(it.side) ? it.after : it.before).map((part) => [key, part]),
            ),
          );

        expect(merge(after(), after('local'), after('other'), winner)).toEqual(after('local', 'other'));
      }),
      { numRuns: 500 },
    );
  });

  it("keeps both sides' additions and removals in lists and sets", () => {
    const list = fc.uniqueArray(fc.nat(9));
    fc.assert(
      fc.property(list, list, list, winners, (base, local, other, winner) => {
        const expected = [...new Set([...local, ...other])]
          .filter((id) => !base.includes(id) || (local.includes(id) && other.includes(id)))
          .sort();
        const sides = (shape) => merge(shape(base), shape(local), shape(other), winner);

        expect([...sides((ids) => ids)].sort()).toEqual(expected);
        expect([...sides((ids) => new Set(ids))].sort()).toEqual(expected);
        expect(
          sides((ids) => ids.map((id) => row(id)))
            .map(({ id }) => id)
            .sort(),
        ).toEqual(expected);
      }),
      { numRuns: 500 },
    );
  });

  it('leaves entity collections whole', () => {
    const rows = fc.uniqueArray(fc.record({ id: fc.nat(5), title: fc.constantFrom('a', 'b') }), {
      selector: ({ id }) => id,
    });
    fc.assert(
      fc.property(rows, rows, rows, winners, (base, local, other, winner) => {
        const { bookIds, bookEntityMap } = merge(
          collection(base),
          collection(local),
          collection(other),
          winner,
        );

        expect([...bookIds].sort()).toEqual(Object.values<any>(bookEntityMap).map(({ id }) => id));
      }),
      { numRuns: 1000 },
    );
  });

  it.each([
    ['appends after what the other side appended', [1], [1, 2], [1, 3], [1, 3, 2]],
    ['inserts in the middle', [1, 2], [1, 9, 2], [1, 2, 3], [1, 9, 2, 3]],
    ['keeps a local move beside an addition', [1, 2, 3], [3, 2, 1], [1, 2, 3, 4], [3, 2, 1, 4]],
    ["keeps the other side's move beside a removal", [1, 2, 3], [1, 3], [3, 2, 1], [3, 1]],
    [
      'merges two edits of one row',
      [{ id: 1, a: 0, b: 0 }],
      [{ id: 1, a: 1, b: 0 }],
      [{ id: 1, a: 0, b: 1 }],
      [{ id: 1, a: 1, b: 1 }],
    ],
    ['merges what both sides created', undefined, { a: 1 }, { b: 2 }, { a: 1, b: 2 }],
    [
      'matches set members by structure',
      new Set([{ a: 1 }]),
      new Set([{ a: 1 }, { a: 2 }]),
      new Set(),
      new Set([{ a: 2 }]),
    ],
  ])('%s', (_, base, local, other, expected) => {
    expect(merge<unknown>(base, local, other, 'local')).toEqual(expected);
    expect(merge<unknown>(base, local, other, 'other')).toEqual(expected);
  });

  it.each([
    ['values', 0, 1, 2],
    ['dates', new Date(0), new Date(1), new Date(2)],
    ['lists with repeats', [1], [1, 1], [1, 2]],
    ['lists of objects without ids', [{ a: 0 }], [{ a: 1 }], [{ a: 0 }, { a: 2 }]],
    ['an edit and a removal', { a: 0 }, { a: 1 }, {}],
  ])('lets the winner settle %s', (_, base, local, other) => {
    expect(merge<unknown>(base, local, other, 'local')).toBe(local);
    expect(merge<unknown>(base, local, other, 'other')).toBe(other);
  });

  it('keeps the identity of local rows that did not change', () => {
    const local = collection([row(1), row(2)]);
    const merged = merge(local, local, collection([row(1), row(2, 'new')]), 'other');

    expect(merged.bookEntityMap[1]).toBe(local.bookEntityMap[1]);
    expect(merged.bookIds).toBe(local.bookIds);
  });

  it('treats __proto__ as data', () => {
    const merged = merge<object>({}, { a: 1 }, JSON.parse('{"__proto__":{"polluted":true}}'), 'other');

    expect(Object.keys(merged).sort()).toEqual(['__proto__', 'a']);
    expect(Object.getPrototypeOf(merged)).toBe(Object.prototype);
  });

  it('ends on cycles', () => {
    const ring = (count) => {
      const node: any = { count };
      return Object.assign(node, { left: node, right: node });
    };

    expect(merge(ring(0), ring(1), ring(2), 'other').count).toBe(2);
  });
});

it('merges subclasses of Map and Array by their parts', () => {
  class Registry extends Map {}
  class List extends Array {}
  const merged = merge(new Map(), new Registry([['a', 1]]), new Map([['b', 2]]), 'local');
  expect(Object.fromEntries(merged)).toEqual({ a: 1, b: 2 });
  expect(merge(List.from([0]), [0, 1], [0, 2], 'local')).toEqual([0, 2, 1]);
});
