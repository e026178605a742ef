import { TestBed } from '@angular/core/testing';
import { signalStore, withState } from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import { createStore } from '../support/stores';
import { runPage, setUpApp } from './support';

const { LibraryStore, withApiCollection } = runPage('docs/recipes/generic-feature.md');

it('loads each collection, newest first, and keeps them apart', async () => {
  const { answer, errors, http } = setUpApp();
  const store: any = TestBed.inject(LibraryStore);
  await answer('GET /api/books?page=1&pageSize=25&sort=-id', [{ id: 1, title: 'Emma' }]);
  expect([store.book.isLoading(), store.author.isLoading()]).toEqual([false, true]);
  await answer('GET /api/authors?page=1&pageSize=25&sort=-id', [{ id: 1, name: 'Austin' }]);

  store.author.patchOne({ id: 1, name: 'Austen' });
  await answer('PATCH /api/authors/1', null);
  expect(store.bookEntities()).toEqual([{ id: 1, title: 'Emma' }]);
  expect(store.author.activeEntities()).toEqual([{ id: 1, name: 'Austen' }]);
  expect(errors).toEqual([]);
  http.verify();
});

it('refuses a name that the store has', () => {
  setUpApp();
  const Store = signalStore(withState({ book: 1 }), withApiCollection('book', {}, '/api/books'));
  expect(() => createStore(Store)).toThrow(SnapError);
});
