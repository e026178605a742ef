import { httpResource } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { rxResource } from '@angular/core/rxjs-interop';
import { patchState, withState } from '@ngrx/signals';
import { addEntity, removeEntity, updateEntity } from '@ngrx/signals/entities';
import { injectActivity, withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withLogger } from 'ngrx-snap/devtools';
import { withUndoRedo } from 'ngrx-snap/history';
import { mapToResource, withEntityResources, withResource } from 'ngrx-snap/resource';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { Subject } from 'rxjs';
import { recordChanges } from '../../spec/support/stores';
import { settle, start } from './support';

const book = ({ id }: any) => httpResource(() => `/books/${id()}`);
const withBook = (options?: object) => [withState({ id: 1 }), withResource(book, options)];

describe('withResource', () => {
  it('shows the resource, and follows its params', async () => {
    const { store, answer } = start(withBook());
    expect([store.status(), store.isLoading(), store.hasValue()]).toEqual(['loading', true, false]);

    await answer('/books/1', { title: 'Emma' });
    expect([store.value.title(), store.hasValue()]).toEqual(['Emma', true]);
    expect(store.snapshot()).toEqual({ status: 'resolved', value: { title: 'Emma' } });

    patchState(store, { id: 2 });
    expect([store.value(), store.status()]).toEqual([undefined, 'loading']);
    await answer('/books/2', { title: 'Ulysses' });
    expect(store.value()).toEqual({ title: 'Ulysses' });
  });

  it('sets the resource with a patch, which aborts its load', async () => {
    const { store, requests } = start(withBook());
    const [request] = await requests();
    patchState(store, { value: 'mine' });

    expect([store.value(), store.status(), request.cancelled]).toEqual(['mine', 'local', true]);
  });

  it('names the members of several resources, even one called "value"', async () => {
    const { store, answer } = start([
      withResource(() => ({ user: httpResource(() => '/me'), value: httpResource(() => undefined) })),
    ]);
    const user = mapToResource(store, 'user' as never) as any;
    await answer('/me', 'Ann');

    expect([store.userValue(), store.userHasValue(), store.valueStatus()]).toEqual(['Ann', true, 'idle']);
    expect([user.value(), user.hasValue(), user.snapshot().status]).toEqual(['Ann', true, 'resolved']);
    expect([store._userReload(), user.status()]).toEqual([true, 'reloading']);
  });

  it.each([
    [undefined, undefined],
    ['previous value', 'Emma'],
  ])('with the errorHandling %s shows %s through failures', async (errorHandling, shown) => {
    const { store, answer } = start(withBook({ errorHandling }));
    await answer('/books/1', 'Emma');

    for (const status of [500, 503]) {
      store._reload();
      await answer('/books/1', null, status);
      expect([store.value(), store.hasValue(), store.error().status]).toEqual([shown, false, status]);
    }
  });

  it("throws on reading with 'native', and can still be patched out of the failure", async () => {
    const { store, answer } = start(withBook({ errorHandling: 'native' }));
    await answer('/books/1', null, 500);
    expect(() => store.value()).toThrow(/error state/);

    patchState(store, { id: 2 });
    await answer('/books/2', { title: 'Ulysses' });
    expect(store.value.title()).toBe('Ulysses');
  });

  it('takes a process as a read-only resource', async () => {
    const { store } = start([
      withAsyncProcess(() => ({ double: asyncProcess({ run: async (n: number) => n * 2 }) })),
      withResource((store: any) => store.double.asResource()),
    ]);
    await store.double(2);
    expect([store.value(), store._reload()]).toEqual([4, false]);

    patchState(store, { value: 5 });
    expect(store.value()).toBe(5);
    await store.double(3);
    expect(store.value()).toBe(6);
  });

  it.each([
    [() => undefined, undefined, /returns a resource/],
    [() => ({ user: 7 }), undefined, /"user" is none/],
    [() => ({}), { errorHandling: 'previous' }, /not "previous"/],
  ])('says what is wrong with its arguments', (factory, options, message) => {
    expect(() => start([withResource(factory as any, options as any)])).toThrow(message);
  });

  it('says that mapToResource finds no such resource', () => {
    expect(() => mapToResource(start(withBook()).store, 'user' as never)).toThrow(/no resource named "user"/);
  });
});

describe('withEntityResources', () => {
  it('lets entity updaters change the rows until the next answer', async () => {
    const { store, answer } = start([withEntityResources(() => httpResource<any[]>(() => '/books'))]);
    await answer('/books', [{ id: 1 }, { id: 2 }]);
    patchState(store as never, removeEntity(1) as any, addEntity({ id: 3 }) as any);
    patchState(store as never, updateEntity<any>({ id: 2, changes: { read: true } }) as any);
    await settle();
    expect(store.entities()).toEqual([{ id: 2, read: true }, { id: 3 }]);

    store._reload();
    await answer('/books', [{ id: '__proto__' }, { id: 4 }, { id: 4 }]);
    expect(store.entities()).toEqual([{ id: '__proto__' }, { id: 4 }]);
  });

  it('has no rows in a named list that has failed', async () => {
    const { store, answer } = start([
      withEntityResources(() => ({ book: httpResource<any[]>(() => '/books') }), { errorHandling: 'native' }),
    ]);
    await answer('/books', null, 500);

    expect([store.bookEntities(), store.bookIds(), store.bookStatus()]).toEqual([[], [], 'error']);
  });
});

describe('a resource with other features', () => {
  it('counts as activity until it is answered or destroyed', async () => {
    const { store, answer, destroy } = start(withBook());
    const activity = TestBed.runInInjectionContext(injectActivity);
    const outcomes: string[] = [];
    activity.settled$.subscribe(({ name, outcome }) => outcomes.push(`${name} ${outcome.status}`));
    await settle();
    expect(activity.pending()).toBe(1);

    await answer('/books/1', 'Emma');
    store._reload();
    await answer('/books/1', null, 500);
    store._reload();
    await settle();
    destroy();
    expect(activity.pending()).toBe(0);
    expect(outcomes).toEqual(['resource success', 'resource error', 'resource aborted']);
  });

  it('makes one row of each answer and each failure, with the origin remote', async () => {
    const rows: string[] = [];
    const log = ({ label, origin }: any) => rows.push(`${label}: ${origin}`);
    const { store, answer } = start([withLogger('book', { log }), ...withBook()]);
    await answer('/books/1', 'Emma');
    patchState(store, { id: 2 });
    await answer('/books/2', null, 404);

    expect(rows).toEqual(['resource succeeded: remote', 'id, value: user', 'resource failed: remote']);
  });

  it('tells of each value of a stream', async () => {
    const prices = new Subject<number>();
    const { store } = start([withResource(() => rxResource({ stream: () => prices }))]);
    const changes = recordChanges<any>(store);
    for (const price of [1, 2]) {
      await settle();
      prices.next(price);
    }
    await settle();

    expect(changes.map(({ origin, state }) => `${origin} ${state.value}`)).toEqual(['remote 1', 'remote 2']);
  });

  it('is neither stored nor undone, and follows params that are', async () => {
    const { store, answer } = start([
      ...withBook(),
      withStorage('book', LocalStorageProvider),
      withUndoRedo(),
    ]);
    await answer('/books/1', 'Emma');
    expect(store.canUndo()).toBe(false);
    patchState(store, { id: 2 });
    await answer('/books/2', 'Ulysses');
    await store.saveToStorage();
    expect(JSON.parse(localStorage['book']).state).toEqual({ id: 2 });

    store.undo();
    await answer('/books/1', 'Emma');
    expect(store.value()).toBe('Emma');
  });

  it('loads for the params that a reset goes back to', async () => {
    const { store, answer } = start([...withBook(), withReset()]);
    patchState(store, { id: 2 });
    await answer('/books/2', 'Ulysses');
    store.resetState();

    expect(store.value()).toBeUndefined();
    await answer('/books/1', 'Emma');
    expect(store.value()).toBe('Emma');
  });

  it('is aborted by a reset', async () => {
    const { store, requests } = start([...withBook(), withReset()]);
    const [request] = await requests();
    store.resetState();

    expect([request.cancelled, store.isLoading(), await requests()]).toEqual([true, false, []]);
  });
});
