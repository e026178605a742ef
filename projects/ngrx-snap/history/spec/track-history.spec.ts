import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalState, signalStore, withState } from '@ngrx/signals';
import { transaction, updateState, withReset } from 'ngrx-snap';
import { trackHistory } from 'ngrx-snap/history';
import { createStore } from '../../spec/support/stores';

const Cart = signalStore(
  { protectedState: false },
  withState({ lines: [] as string[], note: '' }),
  withReset(),
);
const Wishes = signalStore({ protectedState: false }, withState({ wishes: ['dune'], note: '' }), withReset());

function setup(options = {}) {
  const cart = createStore(Cart).store;
  const { store: list, destroy: destroyList } = createStore(Wishes);
  const owner = createStore(class {});
  const history = trackHistory([cart, list], { injector: owner.injector, ...options });
  const moveToCart = () => {
    patchState(list, { wishes: [] });
    patchState(cart, { lines: ['dune'] });
  };
  return { cart, list, history, owner, destroyList, moveToCart };
}

describe('trackHistory', () => {
  it('undoes the changes of all stores in their order', () => {
    const { cart, list, history } = setup({ groupWithin: Infinity });
    updateState(cart, 'first', { note: 'a' });
    updateState(list, 'second', { note: 'b' });

    history.undo();
    expect([cart.note(), list.note()]).toEqual(['a', '']);
    expect([history.undoLabel(), history.redoLabel()]).toEqual(['first', 'second']);
    history.undo();
    expect([cart.note(), history.canUndo()]).toEqual(['', false]);
  });

  it('makes one step of a transaction across stores', () => {
    const { cart, list, history, moveToCart } = setup();
    transaction([cart, list], 'move', moveToCart);

    history.undo();
    expect([cart.lines(), list.wishes(), history.canUndo()]).toEqual([[], ['dune'], false]);
    history.redo();
    expect([cart.lines(), list.wishes(), history.undoLabel()]).toEqual([['dune'], [], 'move']);
  });

  it('makes one step of a transaction that an inner one widens', () => {
    const { cart, list, history, moveToCart } = setup();
    transaction(cart, 'outer', () => transaction([cart, list], 'inner', moveToCart));
    history.undo();
    expect([cart.lines(), list.wishes(), history.canUndo()]).toEqual([[], ['dune'], false]);
  });

  it('leaves no step of an inner transaction over more stores when the outer one throws', () => {
    const { cart, list, history, moveToCart } = setup();
    const fail = () => {
      transaction([cart, list], 'inner', moveToCart);
      throw new Error('no');
    };
    expect(() => transaction(cart, 'outer', fail)).toThrow('no');
    expect([cart.lines(), list.wishes(), history.canUndo()]).toEqual([[], ['dune'], false]);
  });

  it('applies a name to each store that has it, and refuses one that none has', () => {
    const { cart, list, history } = setup({ omit: ['note', 'wishes'] });
    patchState(cart, { note: 'a' });
    patchState(list, { note: 'b', wishes: [] });
    expect(history.canUndo()).toBe(false);
    expect(() => setup({ pick: ['nope'] })).toThrow(/trackHistory names "nope"/);
  });

  it('takes a signalState, once even if it is named twice', () => {
    const state = signalState({ list: [1] });
    const history = TestBed.runInInjectionContext(() => trackHistory([state, state]));
    patchState(state, { list: [1, 1] });
    history.undo();
    expect([getState(state), history.canUndo()]).toEqual([{ list: [1] }, false]);
  });

  it('is emptied by a whole reset of any store, and keeps a like-named slice of another', () => {
    const { cart, list, history } = setup();
    patchState(cart, { note: 'a' });
    list.resetState('note');
    expect(history.canUndo()).toBe(true);
    list.resetState();
    expect(history.canUndo()).toBe(false);
  });

  it("makes no step of a transaction's patches that cancel out around a patch to another store", () => {
    const { cart, list, history } = setup();
    transaction(cart, 'try', () => {
      patchState(cart, { note: 'a' });
      patchState(list, { note: 'b' });
      patchState(cart, { note: '' });
    });
    history.undo();
    expect([list.note(), history.canUndo()]).toEqual(['', false]);
  });

  it('drops the steps of a store that is destroyed', () => {
    const { cart, list, history, destroyList } = setup();
    patchState(cart, { note: 'a' });
    patchState(list, { note: 'b' });
    destroyList();
    patchState(list, { note: 'c' });
    history.undo();
    expect([cart.note(), list.note()]).toEqual(['', 'c']);
  });

  it.each(['history', 'owner'] as const)('ends when its %s is destroyed', (which) => {
    const { cart, ...rest } = setup();
    patchState(cart, { note: 'a' });
    rest[which].destroy();
    patchState(cart, { note: 'b' });
    expect(rest.history.canUndo()).toBe(false);
    rest.history.destroy();
  });

  it('says what is wrong without an injection context or an instance', () => {
    expect(() => trackHistory([createStore(Cart).store])).toThrow(/trackHistory.*injection context/);
    expect(() => TestBed.runInInjectionContext(() => trackHistory([Cart as any]))).toThrow(/not the class/);
  });
});
