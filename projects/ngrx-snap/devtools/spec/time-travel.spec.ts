import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, withLinkedState, withState } from '@ngrx/signals';
import { addEntity, updateEntity, withEntities } from '@ngrx/signals/entities';
import fc from 'fast-check';
import { watchChanges } from 'ngrx-snap';
import { announce, TIME_TRAVEL } from 'ngrx-snap/internal';
import { withDevtools } from 'ngrx-snap/devtools';
import { createStore, recordChanges } from '../../spec/support/stores';
import { type FakeExtension, installExtension, reloadPage } from './fake-extension';
import { Cart, configure, idsOf, plainStore } from './stores';

let monitor: FakeExtension;
beforeEach(() => (monitor = installExtension()));

function cartWith(...ids: string[]) {
  const { store } = createStore(Cart);
  monitor.open();
  for (const id of ids) store.add(id);
  return store;
}

describe('Jump', () => {
  it('gives every store the very objects of that row, and adds no row', () => {
    const clock = plainStore('clock', { now: new Date(0) });
    const cart = cartWith('a');
    const [lines, now] = [cart.lines(), clock.now()];
    patchState(clock, { now: new Date(1) });
    cart.add('b');
    const changes = recordChanges(cart);
    const sent = monitor.sent.length;

    monitor.jump(1);
    expect(cart.lines()).toBe(lines);
    expect(clock.now()).toBe(now);
    expect(changes.map(({ origin }) => origin)).toEqual(['devtools']);
    expect(monitor.sent).toHaveLength(sent);

    monitor.command('JUMP_TO_STATE', { index: 3 });
    expect(idsOf(cart)).toEqual(['a', 'b']);
    monitor.command('JUMP_TO_STATE', { index: 0 });
    expect(idsOf(cart)).toEqual([]);
  });

  it('finds its row after maxAge has trimmed others', () => {
    configure({ maxAge: 3 });
    const cart = cartWith('a', 'b', 'c', 'd', 'e');
    monitor.jump(4);
    expect(idsOf(cart)).toEqual(['a', 'b', 'c', 'd']);
    monitor.jump(0);
    expect(idsOf(cart)).toEqual(['a', 'b', 'c']);
  });

  it('to a row that the page does not know corrects the monitor', () => {
    const cart = cartWith('a');
    monitor.history = undefined;
    monitor.command('JUMP_TO_ACTION', { actionId: 99 });
    expect(idsOf(cart)).toEqual(['a']);
    expect(monitor.rows).toEqual(['[cart] add']);
  });

  it('gives a later store its first state, and leaves a destroyed one alone', () => {
    const gone = createStore(Cart);
    gone.store.add('x');
    gone.destroy();
    const cart = cartWith('a');
    monitor.jump(0);
    expect([idsOf(gone.store), idsOf(cart)]).toEqual([['x'], []]);
  });

  it('ends with the next real change, which makes the shown state of all stores the present', () => {
    const other = plainStore('other', { n: 0 });
    const cart = cartWith('a', 'b');
    patchState(other, { n: 1 });
    monitor.jump(1);
    cart.add('c');

    expect(monitor.history.currentStateIndex).toBe(4);
    expect(monitor.state).toEqual({ other: { n: 0 }, cart: getState(cart) });
    monitor.jump(3);
    expect([idsOf(cart), other.n()]).toEqual([['a', 'b'], 1]);
    monitor.jump(4);
    expect([idsOf(cart), other.n()]).toEqual([['a', 'c'], 0]);
  });

  it('tells other features before it patches, with a new number each time and 0 in the present', () => {
    const cart = cartWith('a', 'b');
    const { jump, beforeJump } = TestBed.inject(TIME_TRAVEL);
    const seen: unknown[] = [];
    beforeJump.add(() => seen.push(idsOf(cart)));
    TestBed.runInInjectionContext(() => watchChanges(cart, () => seen.push(jump())));

    monitor.jump(1);
    announce(cart, { label: 'poll started', origin: 'remote' });
    expect(jump()).toBe(1);
    monitor.jump(0);
    cart.add('c');
    monitor.jump(1);
    expect(seen).toEqual([['a', 'b'], 1, ['a'], 2, 0, ['c'], 3]);
  });

  it('restores linked state, and what a listener patches in answer', () => {
    const Store = signalStore(
      { protectedState: false },
      withState({ options: ['a'], edits: 0 }),
      withLinkedState(({ options }) => ({ chosen: () => options()[0] })),
      withDevtools('picker'),
    );
    const { store } = createStore(Store);
    monitor.open();
    patchState(store, { chosen: 'z' });
    patchState(store, { options: ['z'] });
    TestBed.runInInjectionContext(() =>
      watchChanges(store, ({ keys }) => keys.includes('options') && patchState(store, { edits: 1 })),
    );

    monitor.jump(1);
    expect(getState(store)).toEqual({ options: ['a'], edits: 0, chosen: 'z' });
    expect(monitor.rows).toHaveLength(2);
  });
});

describe('Skip', () => {
  it('takes one change out of the later states, and puts the very objects back', () => {
    const cart = cartWith('a', 'b', 'c');
    const lines = cart.lines();
    monitor.skip(2);
    expect(idsOf(cart)).toEqual(['a', 'c']);
    expect(monitor.history.skippedActionIds).toEqual([2]);
    expect(monitor.states.map(({ cart }: any) => cart.lines.length)).toEqual([0, 1, 1, 2]);

    monitor.skip(2);
    expect(cart.lines()).toBe(lines);
    expect(monitor.history.skippedActionIds).toEqual([]);
  });

  it('puts a change back under those that were made meanwhile', () => {
    const cart = cartWith('a', 'b');
    monitor.skip(1);
    cart.add('c');
    monitor.skip(1);
    expect(idsOf(cart)).toEqual(['a', 'b', 'c']);
  });

  it('keeps a later value of the same field', () => {
    const cart = cartWith();
    cart.write('first');
    cart.write('second');
    monitor.skip(1);
    expect(cart.note()).toBe('second');
    monitor.skip(2);
    expect(cart.note()).toBe('');
  });

  it('keeps an entity collection whole', () => {
    const { store } = createStore(
      signalStore(
        { protectedState: false },
        withEntities<{ id: number; title: string }>(),
        withDevtools('books'),
      ),
    );
    monitor.open();
    patchState(store, addEntity({ id: 1, title: 'a' }));
    patchState(store, addEntity({ id: 2, title: 'b' }));
    patchState(store, updateEntity({ id: 1, changes: { title: 'c' } }));
    monitor.skip(1);

    expect(store.ids().map(String).sort()).toEqual(Object.keys(store.entityMap()));
    expect(store.entities()).toContainEqual({ id: 2, title: 'b' });
  });

  it('stays at the row that was jumped to', () => {
    const cart = cartWith('a', 'b', 'c');
    monitor.jump(2);
    monitor.skip(1);
    expect(idsOf(cart)).toEqual(['b']);
    expect(monitor.history.currentStateIndex).toBe(2);
  });

  it('covers a range of rows', () => {
    const cart = cartWith('a', 'b', 'c');
    monitor.command('SET_ACTIONS_ACTIVE', { start: 1, end: 3, active: false });
    expect(idsOf(cart)).toEqual(['c']);
  });

  it('is made final by Sweep', () => {
    const cart = cartWith('a', 'b', 'c');
    monitor.skip(2);
    monitor.command('SWEEP');
    expect(monitor.history.stagedActionIds).toEqual([0, 1, 3]);

    monitor.skip(1);
    expect(idsOf(cart)).toEqual(['c']);
  });
});

describe('Commit, Revert and Reset', () => {
  it('go to the shown, the committed and the declared state', () => {
    const cart = cartWith('a', 'b');
    monitor.jump(1);
    monitor.command('COMMIT');
    expect([monitor.rows, idsOf(cart)]).toEqual([[], ['a']]);

    cart.add('c');
    expect(monitor.history.stagedActionIds).toEqual([0, 1]);
    monitor.command('ROLLBACK');
    expect([monitor.rows, idsOf(cart)]).toEqual([[], ['a']]);

    monitor.command('RESET');
    expect(idsOf(cart)).toEqual([]);
    expect(monitor.states).toEqual([{ cart: { lines: [], note: '' } }]);
  });
});

describe('Pause', () => {
  it('lets changes apply, and gathers them in one row', () => {
    const cart = cartWith('a');
    monitor.pause(true);
    cart.add('b');
    cart.add('c');
    expect([monitor.rows, idsOf(cart)]).toEqual([['[cart] add'], ['a', 'b', 'c']]);

    monitor.pause(false);
    cart.add('d');
    expect(monitor.rows).toEqual(['[cart] add', '@@PAUSED', '[cart] add']);
    monitor.skip(2);
    expect(idsOf(cart)).toEqual(['a', 'd']);
  });

  it('outlasts a Commit and a new monitor', () => {
    cartWith('a');
    monitor.pause(true);
    monitor.command('COMMIT');
    expect(monitor.showsPaused).toBe(true);

    monitor.close();
    monitor.showsPaused = false;
    monitor.open();
    expect(monitor.showsPaused).toBe(true);
  });

  it('refuses a Skip, which the monitor could not show', () => {
    const cart = cartWith('a');
    monitor.pause(true);
    monitor.skip(1);
    expect(idsOf(cart)).toEqual(['a']);
    expect(monitor.notices).toEqual([expect.stringContaining('paused')]);
  });
});

it('keeps the stores and the monitor’s cursor in step through any series of changes and commands', () => {
  const steps = [
    'add',
    'add',
    'add',
    'write',
    'announce',
    'jump',
    'jump',
    'skip',
    'skip',
    'reopen',
    'pause',
    'import',
  ];
  const step = fc.tuple(
    fc.constantFrom(...steps, 'SWEEP', 'COMMIT', 'ROLLBACK', 'RESET', 'REORDER_ACTION'),
    fc.nat(),
  );

  fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 12 }),
      fc.array(step, { maxLength: 40, size: 'max' }),
      (maxAge, series) => {
        monitor = reloadPage();
        configure({ maxAge });
        const carts = [cartWith(), cartWith()];
        monitor.open();

        series.forEach(([name, pick], index) => {
          const ids = monitor.history.stagedActionIds;
          const [cart, id] = [carts[pick % 2], ids[pick % ids.length]];
          if (name === 'add' || name === 'write') cart[name](`${index}`);
          else if (name === 'jump' || name === 'skip') monitor[name](id);
          else if (name === 'import') monitor.import(monitor.export());
          else if (name === 'reopen' || name === 'pause') {
            if (name === 'pause') monitor.pause(true);
            else monitor.close();
            cart.add(`${index}`);
            if (name === 'pause') monitor.pause(false);
            else monitor.open();
          } else if (name !== 'announce') monitor.command(name);
          // A row that evicts the one under the cursor moves the cursor, and rightly not the stores.
          else if (monitor.history.currentStateIndex) announce(cart, { label: 'ping', origin: 'user' });

          expect(monitor.state).toEqual({ cart: getState(carts[0]), 'cart-1': getState(carts[1]) });
          expect(monitor.history.stagedActionIds.length).toBeLessThanOrEqual(maxAge);
        });
      },
    ),
  );
});
