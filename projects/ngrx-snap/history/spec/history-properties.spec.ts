import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import {
  addEntity,
  prependEntity,
  removeEntity,
  setAllEntities,
  updateEntity,
  withEntities,
} from '@ngrx/signals/entities';
import fc from 'fast-check';
import { transaction, updateState } from 'ngrx-snap';
import { withUndoRedo } from 'ngrx-snap/history';
import { createStore } from '../../spec/support/stores';

/** Spells a value out with its order, which `toEqual` ignores for objects, maps and sets. */
function spell(value: any): string {
  if (typeof value !== 'object' || !value) return `${typeof value} ${value}`;
  const parts =
    value instanceof Date ? [+value] : Symbol.iterator in value ? [...value] : Object.entries(value);
  return `${Object.prototype.toString.call(value)}(${parts.map(spell)})`;
}

const spelt = (store: any) => spell(getState(store));

function frozen<T>(value: T): T {
  if (typeof value === 'object' && value) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

// Few distinct values, so that duplicates and coincidences are the rule.
const name = fc.constantFrom('a', 'b', 'c', 'id', '0', '7', '', '__proto__', 'constructor');
const leaf = fc.oneof(
  fc.nat(3),
  fc.constantFrom('a', 'b', '', null, undefined, NaN, true),
  fc.nat(2).map((time) => new Date(time)),
);
const { value } = fc.letrec<{ value: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie('value'), { maxLength: 6 }),
    fc.array(fc.nat(3), { maxLength: 12, size: 'max' }),
    fc.array(fc.record({ id: fc.nat(4), value: tie('value') }, { noNullPrototype: true }), { maxLength: 5 }),
    fc.array(fc.tuple(name, tie('value')), { maxLength: 4 }).map((entries) => Object.fromEntries(entries)),
    fc.array(fc.tuple(leaf, tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
    fc.array(tie('value'), { maxLength: 4 }).map((items) => new Set(items)),
  ),
}));

const edit = fc.record({
  how: fc.constantFrom('set', 'insert', 'remove', 'move', 'reverse', 'double'),
  path: fc.array(fc.nat(200), { maxLength: 3 }),
  at: fc.nat(200),
  to: fc.nat(200),
  name,
  value,
});

/** An immutable edit somewhere in a value, sharing all that it does not touch. */
function edited(target: any, change: any, path = change.path): unknown {
  if (typeof target !== 'object' || !target || target instanceof Date) return change.value;
  const isList = Array.isArray(target) || target instanceof Set;
  const entries: [any, any][] =
    isList || target instanceof Map ? [...target.entries()] : Object.entries(target);
  const at = (path[0] ?? change.at) % entries.length;

  if (!entries.length) entries.push([change.name, change.value]);
  else if (path.length) entries[at] = [entries[at][0], edited(entries[at][1], change, path.slice(1))];
  else if (change.how === 'set') entries[at] = [entries[at][0], change.value];
  else if (change.how === 'insert') entries.splice(at, 0, [change.name, change.value]);
  else if (change.how === 'remove') entries.splice(at, 1);
  else if (change.how === 'move') entries.splice(change.to % entries.length, 0, ...entries.splice(at, 1));
  else if (change.how === 'double') entries.splice(change.to % entries.length, 0, entries[at]);
  else entries.reverse();

  const values = entries.map(([, item]) => item);
  if (isList) return target instanceof Set ? new Set(values) : values;
  return target instanceof Map ? new Map(entries) : Object.fromEntries(entries);
}

const long = fc.array(fc.oneof(fc.nat(3), fc.record({ n: fc.nat(3) })), { minLength: 110, maxLength: 120 });
const firstState = fc.record({ one: value, two: fc.oneof(value, long) }, { noNullPrototype: true });
const patch = fc.record({ slice: fc.constantFrom('one', 'two'), edit, replace: fc.nat(5).map((n) => !n) });
const updaterOf =
  ({ slice, edit, replace }: any) =>
  (state: any) => ({ [slice]: frozen(replace ? edit.value : edited(state[slice], edit)) });

function storeOf(state: object, options = {}) {
  return createStore(signalStore({ protectedState: false }, withState(state), withUndoRedo(options))).store;
}

function undoAll(store: any) {
  while (store.canUndo()) store.undo();
}

function redoAll(store: any) {
  while (store.canRedo()) store.redo();
}

describe('any changes of a user', () => {
  it('are undone and redone through exactly the states that they made', () => {
    fc.assert(
      fc.property(firstState, fc.array(patch, { maxLength: 12 }), (first, patches) => {
        const store = storeOf(first);
        const states = [spelt(store)];
        patches.forEach((change, index) => {
          updateState(store, String(index), updaterOf(change));
          states.push(spelt(store));
        });

        while (store.canUndo()) {
          store.undo();
          expect(spelt(store)).toBe(states[Number(store.redoLabel())]);
        }
        expect(spelt(store)).toBe(states[0]);
        while (store.canRedo()) {
          store.redo();
          expect(spelt(store)).toBe(states[Number(store.undoLabel()) + 1]);
        }
        expect(spelt(store)).toBe(states.at(-1));
      }),
      { numRuns: 200 },
    );
  });

  it('lead back to the first state and on to the last, however they are grouped, undone or rolled back', () => {
    const action = fc.tuple(
      fc.constantFrom('patch', 'patch', 'commit', 'fail', 'undo', 'redo'),
      fc.array(patch, { minLength: 1, maxLength: 3 }),
    );
    fc.assert(
      fc.property(firstState, fc.array(action), fc.boolean(), (first, actions, grouped) => {
        const store = storeOf(first, { groupWithin: grouped ? Infinity : 0 });
        for (const [kind, patches] of actions) {
          const run = () => patches.forEach((change) => patchState(store, updaterOf(change)));
          const fail = () => {
            run();
            throw new Error('no');
          };
          if (kind === 'patch') run();
          else if (kind === 'commit') transaction(store, 'all', run);
          else if (kind === 'fail') expect(() => transaction(store, 'none', fail)).toThrow('no');
          else store[kind]();
        }
        redoAll(store);
        const last = spelt(store);

        undoAll(store);
        expect(spelt(store)).toBe(spell(first));
        redoAll(store);
        expect(spelt(store)).toBe(last);
      }),
      { numRuns: 100 },
    );
  });

  it('are redone to the last state, whatever others changed in between', () => {
    fc.assert(
      fc.property(firstState, fc.array(fc.tuple(patch, fc.boolean())), (first, patches) => {
        const store = storeOf(first);
        for (const [change, remote] of patches) {
          updateState(store, { origin: remote ? 'remote' : 'user' }, updaterOf(change));
        }
        const last = spelt(store);

        undoAll(store);
        redoAll(store);
        expect(spelt(store)).toBe(last);
      }),
      { numRuns: 100 },
    );
  });
});

describe('any changes to a collection', () => {
  type Row = { id: string | number; mine: number; theirs: number };
  const Store = signalStore({ protectedState: false }, withEntities<Row>(), withUndoRedo());
  const ListStore = signalStore({ protectedState: false }, withState({ rows: [] as Row[] }), withUndoRedo());
  const kinds = ['add', 'prepend', 'remove', 'update', 'reverse', 'rotate', 'replace'] as const;
  const operation = fc.record({ kind: fc.constantFrom(...kinds), n: fc.nat(7), remote: fc.boolean() });
  const operations = fc.array(operation, { maxLength: 25, size: 'max' });
  const row = (id: Row['id']) => ({ id, mine: 0, theirs: 0 });

  function updater(kind: (typeof kinds)[number], id: Row['id'], rows: Row[], changes: Partial<Row>): any {
    if (kind === 'add') return addEntity(row(id));
    if (kind === 'prepend') return prependEntity(row(id));
    if (kind === 'remove') return removeEntity(id);
    if (kind === 'update') return updateEntity<Row>({ id, changes });
    if (kind === 'reverse') return setAllEntities([...rows].reverse());
    if (kind === 'rotate') return setAllEntities([...rows.slice(1), ...rows.slice(0, 1)]);
    return setAllEntities([row(id), ...rows.slice(1).filter((other) => other.id !== id)]);
  }

  it('leave ids and rows in step at each undo and redo, when others change the same rows', () => {
    fc.assert(
      fc.property(operations, fc.boolean(), (played, numeric) => {
        const { store } = createStore(Store);
        const idOf = (n: number) => (numeric ? n : `row ${n}`);
        updateState(store, { origin: 'remote' }, setAllEntities([0, 1, 2, 3].map(idOf).map(row)));
        played.forEach(({ kind, n, remote }, time) => {
          const change = updater(kind, idOf(n), store.entities(), { mine: time + 1 });
          updateState(store, { origin: remote ? 'remote' : 'user' }, change);
        });
        const last = store.entities();
        const expectWhole = () =>
          expect([...store.ids()].sort()).toEqual(
            Object.values(store.entityMap())
              .map(({ id }) => id)
              .sort(),
          );

        while (store.canUndo()) {
          store.undo();
          expectWhole();
        }
        while (store.canRedo()) {
          store.redo();
          expectWhole();
        }
        expect(store.entities()).toEqual(last);
      }),
      { numRuns: 200 },
    );
  });

  it.each(['entities', 'array'])(
    'in %s are all taken back, and the rows and fields of others stay',
    (form) => {
      fc.assert(
        fc.property(operations, (played) => {
          const { store } = createStore(Store);
          const list = createStore(ListStore).store;
          const play = (remote: boolean, change: any) => {
            const cause = { origin: remote ? 'remote' : 'user' } as const;
            updateState(store, cause, change);
            updateState(list, cause, { rows: store.entities().map((item) => ({ ...item })) });
          };
          const theirs = new Map<Row['id'], Row>([0, 1, 2, 3].map((n) => [n, row(n)]));
          play(true, setAllEntities([...theirs.values()]));

          played.forEach(({ kind, n, remote }, time) => {
            if (!remote) {
              // The user adds rows under ids of their own.
              const id = kind === 'update' || kind === 'remove' ? n : 100 + time;
              play(false, updater(kind, id, store.entities(), { mine: time + 1 }));
            } else if (kind === 'add' || kind === 'prepend') {
              theirs.set(200 + time, row(200 + time));
              play(true, updater(kind, 200 + time, [], {}));
            } else if (store.entityMap()[n]) {
              if (kind === 'remove') theirs.delete(n);
              else theirs.set(n, { ...row(n), theirs: time + 1 });
              play(true, updater(kind === 'remove' ? kind : 'update', n, [], { theirs: time + 1 }));
            }
          });

          undoAll(form === 'array' ? list : store);
          const rows = form === 'array' ? list.rows() : store.entities();
          expect([...rows].sort((a, b) => +a.id - +b.id)).toEqual([...theirs.values()]);
        }),
        { numRuns: 100 },
      );
    },
  );
});
