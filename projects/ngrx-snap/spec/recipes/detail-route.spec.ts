import { Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { runPage, settle, setUpApp } from './support';

const { BookStore, routes } = runPage('docs/recipes/detail-route.md');
const LIST = 'GET /api/books?page=1&pageSize=20';
const emma = { id: 7, title: 'Emma' };
const kim = { id: 8, title: 'Kim' };

@Component({ template: '' })
class OtherPage {}

async function setUp() {
  const app = setUpApp(provideRouter([...routes, { path: '**', component: OtherPage }]));
  const harness = await RouterTestingHarness.create();
  const router = TestBed.inject(Router);
  const text = () => harness.routeNativeElement?.textContent?.trim();
  async function open(book: typeof emma) {
    void router.navigateByUrl(`/books/${book.id}`);
    await app.answer(`GET /api/books/${book.id}`, book);
  }
  return { ...app, router, text, open, store: TestBed.inject(BookStore) as any };
}

it('opens the page once the book has loaded, and follows edits and a delete', async () => {
  const { router, request, text, store, answer } = await setUp();
  const navigation = router.navigateByUrl('/books/7');
  const pending = await request('GET /api/books/7');
  expect(router.url).toBe('/');
  pending.flush(emma);
  await navigation;
  await settle();
  expect(text()).toBe('Emma');

  store.patchOne({ id: 7, title: 'Persuasion' });
  await answer('PATCH /api/books/7', null);
  expect(text()).toBe('Persuasion');

  store.deleteOne(7);
  await answer('DELETE /api/books/7', null);
  expect(text()).toBe('This book is no longer available.');
});

it.each([
  [404, '/not-found'],
  [500, '/error'],
])('leads from a %i to %s', async (status, url) => {
  const { router, answer, errors } = await setUp();
  const navigation = router.navigateByUrl('/books/7');
  await answer('GET /api/books/7', null, { status });
  await navigation;
  expect([router.url, errors]).toEqual([url, []]);
});

it('sends no request for an id that is no number', async () => {
  const { router, http } = await setUp();
  await router.navigateByUrl('/books/seven');
  expect(router.url).toBe('/not-found');
  http.verify();
});

it('keeps showing a book while the next one loads, although `current` has moved on', async () => {
  const { router, request, open, text, store } = await setUp();
  await open(emma);
  void router.navigateByUrl('/books/8');
  await request('GET /api/books/8');
  await settle();
  expect([text(), store.current()]).toEqual(['Emma', undefined]);
});

it('shows the book that was opened last', async () => {
  const { router, request, open, text } = await setUp();
  void router.navigateByUrl('/books/7');
  const slow = await request('GET /api/books/7');
  await open(kim);
  if (!slow.cancelled) slow.flush(emma);
  await settle();
  expect([router.url, text()]).toEqual(['/books/8', 'Kim']);
});

it('leaves the list alone, and outlasts its next load', async () => {
  const { answer, open, text, store } = await setUp();
  store.getAll();
  await answer(LIST, [kim]);
  await open(emma);
  expect(store.entities()).toEqual([kim]);

  store.getAll();
  await answer(LIST, [kim]);
  expect(text()).toBe('Emma');
});
