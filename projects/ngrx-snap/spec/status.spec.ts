import { ApplicationRef } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import {
  injectActivity,
  transaction,
  updateState,
  watchChanges,
  withReset,
  withStatus,
  withTransient,
} from 'ngrx-snap';
import { setLoading, trackCall, withCallState } from 'ngrx-snap/call-state';
import { deferred } from './support/promises';
import { createStore } from './support/stores';

const Store = signalStore(
  { protectedState: false },
  withStatus(),
  withState({ count: 0, name: 'a', hover: false }),
  withTransient('hover'),
  withCallState(),
  withReset(),
);

describe('withStatus', () => {
  it("is modified by a user's change, not by a server's or a transient one", () => {
    const { store } = createStore(Store);
    updateState(store, { origin: 'remote' }, { count: 1 });
    patchState(store, { hover: true }, setLoading());
    expect(store.isModified()).toBe(false);

    patchState(store, { count: 2 });
    expect(store.isModified()).toBe(true);
  });

  it('stays modified until each changed slice is reset', () => {
    const { store } = createStore(Store);
    patchState(store, { count: 1, name: 'b' });
    store.resetState('count');
    expect(store.isModified()).toBe(true);

    store.resetState();
    expect(store.isModified()).toBe(false);
  });

  it('is not modified by a change that a reset overtook', () => {
    const { store } = createStore(Store);
    transaction(store, 'both', () => {
      patchState(store, { count: 1 });
      store.resetState();
    });

    expect(store.isModified()).toBe(false);
  });

  it('is not modified by a change that a listener made before it reset the store', () => {
    const [store, other] = [createStore(Store).store, createStore(Store).store];
    const listener = () => (patchState(store, { count: 1 }), store.resetState());
    TestBed.runInInjectionContext(() => watchChanges(other, listener));
    patchState(other, { count: 1 });

    expect(store.isModified()).toBe(false);
  });

  it('is busy with its own calls only', async () => {
    const [store, other] = [createStore(Store).store, createStore(Store).store];
    const call = trackCall(store, Promise.resolve());
    expect([store.isBusy(), other.isBusy()]).toEqual([true, false]);

    await call;
    expect(store.isBusy()).toBe(false);
  });
});

describe('injectActivity', () => {
  it('counts the calls of all stores and tells how each ended', async () => {
    const activity = TestBed.runInInjectionContext(injectActivity);
    const settled: unknown[] = [];
    activity.settled$.subscribe((call) => settled.push(call));
    const calls = [Promise.resolve(1), Promise.reject('no')].map((source) =>
      trackCall(createStore(Store).store, source),
    );
    expect([activity.pending(), activity.isBusy()]).toEqual([2, true]);

    await Promise.allSettled(calls);
    expect([activity.pending(), activity.isBusy()]).toEqual([0, false]);
    expect(settled).toEqual([
      { name: 'call', outcome: { status: 'success', value: 1 } },
      { name: 'call', outcome: { status: 'error', error: 'no' } },
    ]);
  });

  it('keeps the app from being stable while a call runs', async () => {
    const answer = deferred();
    const app = TestBed.inject(ApplicationRef);
    let stable;
    app.isStable.subscribe((value) => (stable = value));
    void trackCall(createStore(Store).store, answer.promise);
    TestBed.tick();
    expect(stable).toBe(false);

    answer.resolve();
    await app.whenStable();
    expect(stable).toBe(true);
  });
});
