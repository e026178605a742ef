import { Location } from '@angular/common';
import { provideLocationMocks } from '@angular/common/testing';
import { Component, inject, PLATFORM_ID, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { getState, patchState, signalStore, type, withHooks, withState } from '@ngrx/signals';
import { withEntities } from '@ngrx/signals/entities';
import fc from 'fast-check';
import { provideUser, withReset } from 'ngrx-snap';
import { withCrud } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { withQueryParams } from 'ngrx-snap/router';
import { withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { withEntityView } from 'ngrx-snap/view';
import { z } from 'zod';
import { books } from '../../crud/spec/support';
import { deferred } from '../../spec/support/promises';
import { captureErrors, createStore } from '../../spec/support/stores';
import { Disk, record, SlowDisk } from '../../storage/spec/support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

let pages = 0;

async function settle(time = 400) {
  for (const wait of [0, time, 1]) {
    TestBed.tick();
    await jest.advanceTimersByTimeAsync(wait);
  }
}

/** An app whose page `/books` has the store, with a list of 30 books and the slice `tab`. */
async function visit(
  url: string,
  options: object = {},
  { state = {}, more = [] as unknown[], root = false, route = {}, providers = [] as any[] } = {},
) {
  const source = fakeSource<any>(books(30));
  const Store = (signalStore as any)(
    { protectedState: false, ...(root && { providedIn: 'root' }) },
    withState({ tab: 'all', ...state }),
    withCrud({ entity: type<any>(), source: () => source, filter: { q: '' }, pageSize: 5 }),
    ...more,
    withQueryParams<any>({ pick: ['tab', ...Object.keys(state)], collections: [''], ...options }),
    withHooks({ onInit: (store: any) => void store.getAll() }),
  );
  let store: any;
  const Page = Component({ selector: `app-books-${++pages}`, template: '', providers: root ? [] : [Store] })(
    class {
      readonly store = (store = inject(Store));
    },
  );
  const Other = Component({ selector: `app-other-${pages}`, template: '' })(class {});
  const gate = deferred<boolean>();
  const routes = [
    { path: 'books', component: Page, ...route },
    { path: 'other', component: Other },
    { path: 'slow', component: Other, canActivate: [() => gate.promise] },
  ];
  TestBed.configureTestingModule({ providers: [provideRouter(routes), provideLocationMocks(), providers] });
  const router = TestBed.inject(Router);
  router.setUpLocationChangeListener();
  await RouterTestingHarness.create(url);
  await settle();
  const location: any = TestBed.inject(Location);
  const go = async (to: string) => [await router.navigateByUrl(to), await settle()];
  const back = async () => [location.back(), await settle()];
  return {
    store,
    source,
    router,
    location,
    gate,
    go,
    back,
    lists: () => source.calls.map(({ args }: any) => args[0]),
  };
}

it.each(['browser', 'server'])(
  'applies the URL before onInit, so that the first request is the only one (%s)',
  async (platform) => {
    const { store, lists } = await visit(
      '/books?tab=new&q=Book&sort=-id&page=3&pageSize=2',
      {},
      { providers: [{ provide: PLATFORM_ID, useValue: platform }] },
    );
    expect([store.tab(), lists()]).toEqual([
      'new',
      [{ filter: { q: 'Book' }, sort: { field: 'id', direction: 'desc' }, page: 3, pageSize: 2 }],
    ]);
  },
);

it("leaves out declared values, and keeps others' parameters and the fragment", async () => {
  const { store, router } = await visit('/books?tab=new&utm=x#top');
  patchState(store, { tab: 'all' });
  store.updateFilter({ q: 'a&b=ü#' });
  await settle();
  expect(router.url).toBe('/books?utm=x&q=a%26b%3D%C3%BC%23#top');
});

it('gives Back, Forward and links one request each, and no undo step', async () => {
  const { store, location, lists, go, back } = await visit(
    '/books',
    { push: ['page'] },
    { more: [withUndoRedo()] },
  );
  store.updateFilter({ q: 'Book' });
  await settle();
  store.gotoPage(2);
  await settle();
  await go('/books?tab=new');
  const seen = [];
  for (const move of [back, back, async () => [location.forward(), await settle()]]) {
    await move();
    seen.push([store.tab(), store.filter().q, store.ids()[0]]);
  }
  expect(seen).toEqual([
    ['all', 'Book', 6],
    ['all', 'Book', 1],
    ['all', 'Book', 6],
  ]);
  expect([lists().length, store.canUndo()]).toEqual([7, false]);
});

it('takes a value that cannot be read for a missing one', async () => {
  const state = { n: 1, on: false, day: new Date(0), picks: [1], size: 'S', at: { x: 0 } };
  const url =
    '/books?n=&on=yes&day=7&picks=1&picks=x&size=XXL&at=%7B%22x%22:%22a%22%7D&page=-1&pageSize=1.5&tab~=%7B%7D';
  const { store, router } = await visit(url, { parse: { size: z.enum(['S', 'M']) } }, { state });
  expect(getState(store)).toMatchObject({ ...state, tab: 'all' });
  expect([store.page(), store.page.size(), router.url]).toEqual([1, 5, '/books']);
});

it('reads a parameter by its schema', async () => {
  const { store } = await visit(
    '/books?max=7',
    { parse: { max: z.coerce.number() } },
    { state: { max: null } },
  );
  expect(store.max()).toBe(7);
});

it('asks the schema about a value with a tilde too', async () => {
  const parse = { size: z.enum(['S', 'M']), max: z.coerce.number().nullable() };
  const { store } = await visit('/books?size~=null&max~=null', { parse }, { state: { size: 'S', max: 9 } });
  expect([store.size(), store.max()]).toEqual(['S', null]);
});

it('tries a URL that a guard refuses only once', async () => {
  const guard = jest.fn(() => true);
  const route = { canActivate: [guard], runGuardsAndResolvers: 'always' };
  const { store, router } = await visit('/books', {}, { route });
  guard.mockClear().mockReturnValue(false);
  patchState(store, { tab: 'refused' });
  await settle(5000);
  expect(guard).toHaveBeenCalledTimes(1);
  guard.mockReturnValue(true);
  patchState(store, { tab: 'new' });
  await settle();
  expect(router.url).toBe('/books?tab=new');
});

describe('a refused URL', () => {
  async function refusing() {
    const guard = jest.fn(() => true);
    const route = { canActivate: [guard], runGuardsAndResolvers: 'always' };
    const context = await visit('/books', {}, { route });
    return { ...context, guard: guard.mockClear().mockReturnValue(false) };
  }

  it('is tried only once by each of two stores', async () => {
    const { store, guard } = await refusing();
    const Side = signalStore(
      { protectedState: false },
      withState({ side: '' }),
      withQueryParams({ pick: ['side'] }),
    );
    patchState(createStore(Side).store, { side: 'refused' });
    patchState(store, { tab: 'refused' });
    await settle(5000);
    expect(guard).toHaveBeenCalledTimes(2);
  });

  it('is tried again when the state returns to it', async () => {
    const { store, router, guard } = await refusing();
    for (const tab of ['new', 'all', 'new']) {
      patchState(store, { tab });
      await settle();
      guard.mockReturnValue(true);
    }
    expect(router.url).toBe('/books?tab=new');
  });
});

it("keeps the app's state of the history entry", async () => {
  const { store, router, location } = await visit('/books');
  await router.navigateByUrl('/books?tab=new', { state: { from: 'mail' } });
  patchState(store, { tab: 'old' });
  await settle();
  expect([router.url, location.getState().from]).toEqual(['/books?tab=old', 'mail']);
});

it('names the parameters of named collections and views, after the prefix', async () => {
  const more = [
    withEntities({ entity: type<any>(), collection: 'tag' }),
    withEntityView<any, any, any, any>({ as: 'table', collection: 'tag', filter: { q: '' }, pageSize: 5 }),
  ];
  const { store, router } = await visit(
    '/books?a.table.q=x&a.tab=new',
    { views: ['table'], prefix: 'a.' },
    { more },
  );
  store.table.gotoPage(2, 10);
  await settle();
  expect([store.table.filter(), router.url]).toEqual([
    { q: 'x' },
    '/books?a.tab=new&a.table.page=2&a.table.pageSize=10&a.table.q=x',
  ]);
});

it('refuses two parameters of one name', async () => {
  await expect(visit('/books', {}, { state: { q: '' } })).rejects.toThrow('two parameters called "q"');
});

describe.each([Disk, SlowDisk])('with %p', (Kind) => {
  async function stored(url: string) {
    const disk = new Kind({ books: record({ tab: 'stored', view: 'stored' }) });
    const context = await visit(
      url,
      { push: ['tab'] },
      {
        state: { view: 'grid' },
        more: [withStorage('books', Disk)],
        providers: [{ provide: Disk, useValue: disk }],
      },
    );
    await (disk as SlowDisk).finish?.();
    await settle();
    return context;
  }

  it('a URL with any parameter wins over all of the stored state', async () => {
    const { store, router } = await stored('/books?view=list');
    expect([store.tab(), store.view(), router.url]).toEqual(['all', 'list', '/books?view=list']);
  });

  it('a link outlasts a login, but not the user who leaves', async () => {
    const user = signal<string | null>(null);
    const disk = new Kind({ 'ann:books': record({ tab: 'stored' }) });
    const providers = [{ provide: Disk, useValue: disk }, provideUser(() => user)];
    const link = '/books?tab=new&page=2&q=Book';
    const { store, router, lists } = await visit(link, {}, { more: [withStorage('books', Disk)], providers });
    const logIn = async (name: string) => {
      user.set(name);
      await settle();
      await (disk as SlowDisk).finish?.();
      await settle();
    };
    await logIn('ann');
    expect([router.url, store.tab(), store.ids()[0]]).toEqual([link, 'new', 6]);
    expect(lists().filter(({ page }: any) => page !== 2)).toEqual([]);
    await logIn('bob');
    expect(router.url).toBe('/books');
  });

  it.each([
    { from: null, start: '/other', root: true },
    { from: null, start: '/other', root: false },
    { from: null, start: '/books', root: false },
    { from: 'bob', start: '/other', root: true },
    { from: 'bob', start: '/other', root: false },
    { from: 'bob', start: '/books', root: false },
  ])('a link that is followed in the tick of a login wins too: %j', async ({ from, start, root }) => {
    const user = signal<string | null>(from);
    const disk = new Kind({ 'ann:books': record({ tab: 'stored' }) });
    const providers = [{ provide: Disk, useValue: disk }, provideUser(() => user)];
    const setUp = { more: [withStorage('books', Disk)], providers, root };
    const { router, go } = await visit('/books', root ? { path: 'books' } : {}, setUp);
    await (disk as SlowDisk).finish?.();
    await go(start);
    user.set('ann');
    await go('/books?q=Book');
    await (disk as SlowDisk).finish?.();
    await settle();
    expect(router.url).toBe('/books?q=Book');
  });

  it('a URL whose only parameter cannot be read counts as one without', async () => {
    const { store } = await stored('/books?page=abc');
    expect(store.tab()).toBe('stored');
  });

  it('what a login brings makes no history entry', async () => {
    const user = signal<string | null>(null);
    const disk = new Kind({ 'ann:books': record({ tab: 'stored' }) });
    const providers = [{ provide: Disk, useValue: disk }, provideUser(() => user)];
    const setUp = { more: [withStorage('books', Disk)], providers };
    const { location } = await visit('/books', { push: ['tab'] }, setUp);
    user.set('ann');
    await settle();
    await (disk as SlowDisk).finish?.();
    await settle();
    expect(location.urlChanges.at(-1)).toBe('replace: /books?tab=stored');
  });

  it('a pushed parameter makes a history entry also where the key follows it', async () => {
    const disk = new Kind({ 'note-new': record({ note: 'Stored' }) });
    const note = [
      withState({ note: '' }),
      withStorage<any>((store: any) => `note-${store.tab()}`, Disk, { pick: ['note'] }),
    ];
    const { store, location } = await visit(
      '/books',
      { push: ['tab'] },
      { more: note, providers: [{ provide: Disk, useValue: disk }] },
    );
    await (disk as SlowDisk).finish?.();
    await settle();
    patchState(store, { tab: 'new' });
    await settle();
    await (disk as SlowDisk).finish?.();
    await settle();
    expect([store.note(), location.urlChanges.at(-1)]).toEqual(['Stored', '/books?tab=new']);
  });

  it('a logout replaces the URL, which a quick login does not take for a link', async () => {
    const user = signal<string | null>('ann');
    const disk = new Kind({ 'bob:books': record({ tab: 'bobs' }) });
    const providers = [{ provide: Disk, useValue: disk }, provideUser(() => user)];
    const setUp = { more: [withStorage('books', Disk), withReset()], providers };
    const { store, location } = await visit('/books', { push: ['tab'] }, setUp);
    await (disk as SlowDisk).finish?.();
    await settle();
    patchState(store, { tab: 'anns' });
    await settle(50);
    for (const name of [null, 'bob']) {
      user.set(name);
      TestBed.tick();
    }
    await (disk as SlowDisk).finish?.();
    await settle();
    expect(location.urlChanges.slice(-2)).toEqual(['/books?tab=anns', 'replace: /books?tab=bobs']);
  });

  it('without one, the stored query is loaded although onInit has asked for a list', async () => {
    const crudQuery = { filter: { q: '' }, sort: null, firstPage: 3, page: 3 };
    const disk = new Kind({ books: record({ crudQuery }) });
    const setUp = { more: [withStorage('books', Disk)], providers: [{ provide: Disk, useValue: disk }] };
    const { store, location } = await visit('/books', { push: ['page'] }, setUp);
    await (disk as SlowDisk).finish?.();
    await settle();
    expect([store.ids()[0], location.urlChanges.at(-1)]).toEqual([11, 'replace: /books?page=3']);
  });

  it("after a switch of user, the list is that of the user's stored query", async () => {
    const user = signal('ann');
    const crudQuery = { filter: { q: '' }, sort: null, firstPage: 3, page: 3 };
    const disk = new Kind({ 'bob:books': record({ crudQuery }) });
    const providers = [{ provide: Disk, useValue: disk }, provideUser(() => user)];
    const { store, router } = await visit('/books', {}, { more: [withStorage('books', Disk)], providers });
    for (const name of ['ann', 'bob']) {
      user.set(name);
      await settle();
      await (disk as SlowDisk).finish?.();
      await settle();
    }
    expect([store.ids()[0], router.url]).toEqual([11, '/books?page=3']);
  });

  it('without one, the stored state stands and replaces the URL', async () => {
    const { store, location } = await stored('/books?utm=x');
    expect([store.tab(), location.urlChanges.at(-1)]).toEqual([
      'stored',
      'replace: /books?utm=x&tab=stored&view=stored',
    ]);
  });
});

it('changes state at once, and the URL at most three times a second', async () => {
  const { store, location, router } = await visit('/books');
  location.urlChanges.length = 0;
  for (let count = 1; count <= 50; count++) {
    patchState(store, { tab: `${count}` });
    await settle(19);
    expect(store.tab()).toBe(`${count}`);
  }
  expect(location.urlChanges).toHaveLength(3);
  await settle();
  expect(router.url).toBe('/books?tab=50');
});

it.each([false, true])(
  'never cancels a navigation or lands on the next page, and Back finds what was typed (root: %s)',
  async (root) => {
    const { store, router, gate, back } = await visit('/books', root ? { path: 'books' } : {}, { root });
    for (const tab of ['t', 'typed']) {
      patchState(store, { tab });
      await settle(1);
    }
    const leaving = router.navigateByUrl('/slow');
    await settle(1000);
    gate.resolve(true);
    expect(await leaving).toBe(true);
    await settle(1000);
    expect(router.url).toBe('/slow');
    await back();
    expect(router.url).toBe('/books?tab=typed');
  },
);

it('lets Back find what was typed into each of two stores', async () => {
  const { store, router, go, back } = await visit('/books');
  const Side = signalStore(
    { protectedState: false },
    withState({ side: '' }),
    withQueryParams({ pick: ['side'], path: 'books' }),
  );
  const side = createStore(Side).store;
  patchState(store, { tab: 'typed' });
  patchState(side, { side: 'typed' });
  await go('/other');
  await back();
  expect(router.parseUrl(router.url).queryParams).toEqual({ tab: 'typed', side: 'typed' });
});

it('with path, a root store keeps its state elsewhere and shows it again', async () => {
  const { store, router, go, lists } = await visit('/books?q=1', { path: '/books' }, { root: true });
  await go('/other?q=2');
  patchState(store, { tab: 'new' });
  await settle();
  expect([store.filter().q, router.url]).toEqual(['1', '/other?q=2']);
  await go('/books');
  expect([router.url, lists().length]).toEqual(['/books?tab=new&q=1', 1]);
  await go('/other');
  await go('/books?q=3');
  expect([store.tab(), store.filter().q, lists().length]).toEqual(['all', '3', 2]);
});

it('any state survives the way through the URL and back', async () => {
  const state = {
    text: 'a',
    n: 1,
    on: true,
    day: new Date(0),
    tags: ['a'],
    picks: [] as number[],
    maybe: null,
    at: { x: 0 },
    since: null,
    range: { from: null, to: new Date(0) },
    rules: [],
  };
  const text = fc.string({ unit: 'grapheme' });
  const day = fc.integer({ min: -8e15, max: 8e15 }).map((time) => new Date(time));
  const any = fc.record({
    text: fc.option(text),
    n: fc.double({ noNaN: true }).filter((n) => !Object.is(n, -0)),
    on: fc.boolean(),
    day,
    tags: fc.array(text),
    picks: fc.array(fc.integer()),
    maybe: fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null)),
    at: fc.integer().map((x) => ({ x })),
    since: fc.option(day),
    range: fc.tuple(fc.option(day), fc.option(day)).map(([from, to]) => ({ from, to })),
    rules: fc.array(text.map((name) => ({ name }))),
  });
  const { store, router, go } = await visit('/books', {}, { state });

  await fc.assert(
    fc.asyncProperty(any, async (values) => {
      patchState(store, values);
      await settle();
      const { url } = router;
      await go('/books');
      expect(getState(store)).toMatchObject(state);
      await go(url);
      expect(getState(store)).toMatchObject({ ...values });
    }),
    { numRuns: 60 },
  );
});

describe('a history entry', () => {
  it('is not made when the server corrects a page past the end, so Back leaves', async () => {
    const { router, go, back } = await visit('/other', { push: ['page'] });
    await go('/books?page=99');
    await settle();
    expect(router.url).toBe('/books?page=6');
    await back();
    expect(router.url).toBe('/other');
  });

  it('is made once for a step to a page past the end', async () => {
    const { store, router, back } = await visit('/books', { push: ['page'] });
    store.gotoPage(99);
    await settle(1000);
    expect(router.url).toBe('/books?page=6');
    await back();
    expect(router.url).toBe('/books');
  });

  it('is made for a step although the app replaces the URL in the same tick', async () => {
    const { store, router, location } = await visit('/books', { push: ['tab'] });
    const replacing = router.navigateByUrl('/books?utm=x', { replaceUrl: true });
    patchState(store, { tab: 'new' });
    await replacing;
    await settle();
    expect(location.urlChanges.at(-1)).toBe('/books?utm=x&tab=new');
  });

  it('is not made for what a page changes as it starts', async () => {
    const more = [withHooks({ onInit: (store: any) => patchState(store, { tab: 'new' }) })];
    const { location } = await visit('/books', { push: ['tab'] }, { more });
    expect(location.urlChanges.at(-1)).toBe('replace: /books?tab=new');
  });
});

describe('a resolver of a root store', () => {
  async function resolving(setUp = {}) {
    const resolver = jest.fn();
    const context = await visit(
      '/books',
      { path: 'books' },
      { root: true, route: { resolve: { resolver } }, ...setUp },
    );
    await context.go('/other');
    return { ...context, resolver };
  }

  it("sees the URL's query", async () => {
    const { store, resolver, go } = await resolving();
    resolver.mockImplementation(() => store.filter().q);
    await go('/books?q=7');
    expect(resolver).toHaveLastReturnedWith('7');
  });

  it('that is left waiting keeps what was typed meanwhile', async () => {
    const { store, router, resolver, go } = await resolving();
    resolver.mockReturnValueOnce(deferred().promise);
    router.navigateByUrl('/books?tab=link&q=7');
    await settle();
    patchState(store, { tab: 'typed' });
    await go('/other?again');
    expect([store.tab(), store.filter().q]).toEqual(['typed', '']);
  });

  it("that is left waiting at a logout does not bring that user's query back", async () => {
    const user = signal<string | null>('ann');
    const { store, router, resolver, go } = await resolving({
      more: [withReset()],
      providers: [provideUser(() => user)],
    });
    patchState(store, { tab: 'private' });
    resolver.mockReturnValueOnce(deferred().promise);
    router.navigateByUrl('/books?q=7');
    await settle();
    user.set(null);
    await go('/other?login');
    expect(store.tab()).toBe('all');
  });

  it('that has failed leaves the store as it was, and off its path', async () => {
    const { store, router, resolver, go } = await resolving();
    resolver.mockRejectedValueOnce(new Error('Down'));
    await expect(go('/books?q=7')).rejects.toThrow('Down');
    patchState(store, { tab: 'new' });
    await go('/books');
    expect(router.url).toBe('/books?tab=new');
  });
});

it.each([
  ['a nullable list of one', ['a'], { value: z.array(z.string()).nullable() }],
  ['half an emoji', '😀'.slice(0, 1), {}],
])('brings back %s', async (_, value, parse) => {
  const { store, router, go } = await visit('/books', { parse }, { state: { value: null } });
  patchState(store, { value });
  await settle();
  const { url } = router;
  await go('/books');
  await go(url);
  expect(store.value()).toEqual(value);
});

it.each([
  ['a schema that takes no text', 1, 2, { value: z.number() }],
  ['a set', new Set(), new Set([1]), {}],
  ['a set in place of null', null, new Set([1]), {}],
])('reports a value that will not come back: %s', async (_, declared, value, parse) => {
  const errors = captureErrors();
  const { store } = await visit('/books', { parse }, { state: { value: declared } });
  patchState(store, { value });
  await settle();
  expect(errors).toMatchObject([{ code: 'misuse', message: expect.stringContaining('"value"') }]);
});

describe('a slice of two types', () => {
  it('is reported without a schema', async () => {
    const errors = captureErrors();
    const { store } = await visit('/books');
    patchState(store, { tab: 5 });
    await settle();
    expect(errors).toMatchObject([{ code: 'misuse', message: expect.stringMatching(/"tab".*"parse"/) }]);
  });

  it('comes back with one', async () => {
    const parse = { tab: z.union([z.literal('all'), z.coerce.number()]) };
    const { store, router, go } = await visit('/books', { parse });
    patchState(store, { tab: 5 });
    await settle();
    expect(router.url).toBe('/books?tab=5');
    await go('/books?tab=6');
    expect(store.tab()).toBe(6);
  });
});

it('with path, Back to a URL without parameters shows the declared values again', async () => {
  const { store, router, go, back, lists } = await visit('/books', { path: '/books' }, { root: true });
  await go('/other');
  await go('/books');
  store.updateFilter({ q: '7' });
  await settle();
  await back();
  expect(store.filter().q).toBe('7');
  await back();
  expect([router.url, store.filter().q, lists().length]).toEqual(['/books', '', 3]);
});

it.each([{ push: ['table.page'] }, { parse: { pgae: z.string() } }])(
  'refuses %j, which names no parameter',
  async (options) => {
    await expect(visit('/books', options)).rejects.toThrow(
      /has no parameter .* It has: tab, sort, page, pageSize, q\./,
    );
  },
);

it("a stored slice in the URL does not follow another tab's", async () => {
  const { store, router } = await visit(
    '/books',
    {},
    {
      more: [withStorage('books', Disk, { pick: ['tab'] })],
      providers: [{ provide: Disk, useValue: new Disk() }],
    },
  );
  const Other = signalStore({ protectedState: false }, withState({ tab: 'all' }), withStorage('books', Disk));
  patchState(createStore(Other).store, { tab: 'theirs' });
  await settle();
  expect([store.tab(), router.url]).toEqual(['all', '/books']);
});

it('a patch of a slice in the URL before slow hydration is merged with the record', async () => {
  const disk = new SlowDisk({ books: record({ tags: ['stored'] }) });
  const setUp = { more: [withStorage('books', Disk)], providers: [{ provide: Disk, useValue: disk }] };
  const { store } = await visit('/books', {}, { state: { tags: [] }, ...setUp });
  patchState(store, { tags: ['early'] });
  await disk.finish();
  expect(store.tags()).toEqual(['stored', 'early']);
});
