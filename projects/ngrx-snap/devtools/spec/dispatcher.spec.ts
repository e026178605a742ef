import { signalStore, withMethods } from '@ngrx/signals';
import { withDevtools } from 'ngrx-snap/devtools';
import { captureErrors, createStore } from '../../spec/support/stores';
import { type FakeExtension, installExtension } from './fake-extension';
import { Cart } from './stores';

let monitor: FakeExtension;
beforeEach(() => (monitor = installExtension()));

describe('the dispatcher', () => {
  it('calls a method of the named instance, as its own row would say', () => {
    const [first, second] = [createStore(Cart).store, createStore(Cart).store];
    const actions = [
      { type: '[cart-1] add', payload: 'a' },
      { type: '[cart-1] add', args: ['b', 3] },
    ];
    monitor.open();
    for (const action of actions) monitor.dispatch(JSON.stringify(action));

    expect(first.lines()).toEqual([]);
    expect(second.lines()).toEqual([
      { id: 'a', count: 1 },
      { id: 'b', count: 3 },
    ]);
    expect(monitor.actions).toEqual(actions);
  });

  it('passes no payload, a falsy one and a date as they are meant', () => {
    const take = jest.fn();
    createStore(
      signalStore(
        withMethods(() => ({ take })),
        withDevtools('a] b'),
      ),
    );
    for (const payload of [undefined, null, 0, { $date: '2026-01-01T00:00:00Z' }]) {
      monitor.dispatch(JSON.stringify({ type: '[a] b] take', payload }));
    }
    expect(take.mock.calls).toEqual([[], [null], [0], [new Date('2026-01-01T00:00:00Z')]]);
  });

  it.each([
    ['this.', 'takes JSON'],
    ['{ "type": "[cart] write", "payload": (globalThis.evaluated = "x") }', 'takes JSON'],
    ['[1]', 'takes JSON'],
    ['{ "type": 5 }', 'takes JSON'],
    [{ name: 'write', args: [] }, 'takes JSON'],
    ['{ "type": "[books] load" }', 'none of the stores: [cart]'],
    ['{ "type": "[cart] nothing" }', 'no action "nothing"'],
    ['{ "type": "[cart] constructor" }', 'no action "constructor"'],
    ['{ "type": "[cart] note" }', 'no action "note"'],
  ])('answers %j with a notice', (text, notice) => {
    createStore(Cart);
    monitor.open();
    monitor.dispatch(text);

    expect(monitor.notices).toEqual([expect.stringContaining(notice)]);
    expect(monitor.rows).toEqual([]);
    expect(globalThis).not.toHaveProperty('evaluated');
  });

  it('hands what a method throws to the ErrorHandler', () => {
    const errors = captureErrors();
    createStore(
      signalStore(
        withMethods(() => ({ fail: () => JSON.parse('') })),
        withDevtools('s'),
      ),
    );
    monitor.dispatch('{ "type": "[s] fail" }');

    expect(errors).toEqual([expect.objectContaining({ name: 'SyntaxError' })]);
    expect(monitor.notices).toEqual([expect.stringContaining('ErrorHandler')]);
  });
});
