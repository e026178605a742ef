import { computed, InjectionToken, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withMirror } from 'ngrx-snap/mirror';
import { createStore } from '../../spec/support/stores';

const Orders = signalStore(
  { providedIn: 'root', protectedState: false },
  withState({ totals: [5], filter: { text: '' } }),
  withAsyncProcess(() => ({ detail: asyncProcess({ run: (id: number) => `order ${id}`, key: true }) })),
);

describe('withMirror', () => {
  it('shows members in the same tick, with no glitch and no state of its own', () => {
    const { store } = createStore(signalStore(withMirror(Orders, ['totals', 'filter'])));
    const orders = TestBed.inject(Orders);
    const agree = computed(() => store.totals() === orders.totals());
    expect([agree(), store.filter.text()]).toEqual([true, '']);

    patchState(orders, { totals: [1], filter: { text: 'a' } });
    expect([agree(), store.filter.text(), getState(store)]).toEqual([true, 'a', {}]);
  });

  it('renames and derives', () => {
    const { store } = createStore(
      signalStore(
        withMirror(Orders, { all: 'totals', large: (orders) => orders.totals().filter((n) => n > 9) }),
      ),
    );
    patchState(TestBed.inject(Orders), { totals: [1, 10] });
    expect([store.all(), store.large()]).toEqual([[1, 10], [10]]);
  });

  it("makes a service's writable signal read-only", () => {
    const THEME = new InjectionToken('theme', { factory: () => ({ dark: signal(false) }) });
    const { store } = createStore(signalStore(withMirror(THEME, ['dark'])));
    TestBed.inject(THEME).dark.set(true);
    expect([store.dark(), 'set' in store.dark]).toEqual([true, false]);
  });

  it('shows the signals of a process and of its keys, without the methods', () => {
    const { store } = createStore(signalStore(withMirror(Orders, ['detail'])));
    TestBed.inject(Orders).detail(7);
    expect([store.detail.value(), store.detail.select(7).status()]).toEqual(['order 7', 'resolved']);

    const signals = ['status', 'value', 'error', 'isLoading', 'hasValue', 'params', 'updatedAt'];
    expect(Object.keys(store.detail)).toEqual([...signals, 'select']);
    expect(Object.keys(store.detail.select(7))).toEqual(signals);
  });

  it('refuses a name that the source lacks', () => {
    expect(() => createStore(signalStore(withMirror(Orders, ['total' as 'totals'])))).toThrow(
      'withMirror names "total", which is no signal or process of the source. It has: totals, filter, detail.',
    );
  });
});
