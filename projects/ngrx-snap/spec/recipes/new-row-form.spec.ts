import { Component, effect, inject, input, untracked } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { signalStore, type, withProps, withState } from '@ngrx/signals';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withOutbox } from 'ngrx-snap/outbox';
import { MemoryStorageProvider } from 'ngrx-snap/storage';
import { eventually, runPage, settle, setUpApp } from './support';

const POST = 'POST /api/books';

const BookStore = signalStore(
  { providedIn: 'root' },
  withCrud({ entity: type<any>(), source: () => restSource({ url: '/api/books', idempotencyKey: true }) }),
  withOutbox('books', MemoryStorageProvider),
);
const angular = { Component, effect, inject, input, untracked, Router };
const { NewBookPage } = runPage('docs/forms.md', {
  ...angular,
  signalStore,
  withProps,
  withState,
  BookStore,
});

@Component({ template: '' })
class OtherPage {}

async function setUp() {
  let finishLoading!: () => void;
  const loading = new Promise<void>((resolve) => (finishLoading = resolve));
  const app = setUpApp(
    provideRouter([
      { path: 'new', component: NewBookPage },
      { path: 'lazy', loadComponent: () => loading.then(() => OtherPage) },
      { path: '**', component: OtherPage },
    ]),
  );
  const page = (await RouterTestingHarness.create('/new')).routeNativeElement as HTMLElement;
  async function enter(title: string) {
    const field = page.querySelector('input') as HTMLInputElement;
    field.value = title;
    field.dispatchEvent(new Event('input'));
    await settle();
  }
  async function save(title: string) {
    await enter(title);
    page.querySelector('button')?.click();
  }
  return {
    ...app,
    page,
    enter,
    save,
    finishLoading,
    router: TestBed.inject(Router),
    store: TestBed.inject(BookStore),
  };
}

it('stays while the create waits, and then moves to the real id', async () => {
  const { save, answer, router, store } = await setUp();
  await save('Emma');
  await answer(POST, null, { status: 503 });
  expect([store.outbox.waiting().length, router.url]).toEqual([1, '/new']);

  void store.outbox.flush();
  await answer(POST, { id: 7, title: 'Emma', price: 0 });
  await eventually(() => expect(router.url).toBe('/books/7'));
});

it('keeps the input of a create that is refused at once, and says so', async () => {
  const { save, answer, page } = await setUp();
  await save('Emma');
  await answer(POST, { errors: { title: ['Taken'] } }, { status: 422 });
  await eventually(() =>
    expect([...page.querySelectorAll('p:not([hidden])')].map((line) => line.textContent)).toEqual([
      'Taken',
      'Not saved.',
    ]),
  );
  expect(page.querySelector('input')?.value).toBe('Emma');
});

it('creates another row after a waiting create was refused', async () => {
  const { save, answer, router, store } = await setUp();
  await save('Emma');
  await answer(POST, null, { status: 503 });
  void store.outbox.flush();
  await answer(POST, null, { status: 422 });
  expect(store.outbox.failed()[0].fields).toEqual({ title: 'Emma', price: 0 });

  await save('Kim');
  expect((await answer(POST, { id: 8, title: 'Kim', price: 0 })).body).toEqual({ title: 'Kim', price: 0 });
  await eventually(() => expect(router.url).toBe('/books/8'));
});

it('takes no input during the save', async () => {
  const { save, answer, page } = await setUp();
  await save('Emma');
  await settle();
  expect(page.querySelector('input')?.readOnly).toBe(true);
  await answer(POST, null, { status: 403 });
  await eventually(() => expect(page.querySelector('input')?.readOnly).toBe(false));
});

it.each([200, 422])('keeps the next row in the form when a waiting create gets %i', async (status) => {
  const { enter, save, answer, page, router, store } = await setUp();
  await save('Emma');
  await answer(POST, null, { status: 503 });
  await eventually(() => expect(page.textContent).toContain('Emma: kept on this device'));
  await enter('Kim');
  void store.outbox.flush();
  await answer(POST, { id: 7, title: 'Emma', price: 0 }, { status });
  await eventually(() => expect(store.outbox.waiting()).toEqual([]));
  await settle();
  expect([router.url, page.querySelector('input')?.value]).toEqual(['/new', 'Kim']);
});

it('lets a link go first that was clicked during the save', async () => {
  const { save, answer, finishLoading, router } = await setUp();
  await save('Emma');
  const navigation = router.navigateByUrl('/lazy');
  await answer(POST, { id: 7, title: 'Emma', price: 0 });
  for (let turns = 0; turns < 5; turns++) await settle();
  finishLoading();
  expect([await navigation, router.url]).toEqual([true, '/lazy']);
});
