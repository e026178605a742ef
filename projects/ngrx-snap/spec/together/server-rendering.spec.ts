/** @jest-environment node */
import { createRequire } from 'node:module';
import { IMAGE_CONFIG } from '@angular/common';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { Component, destroyPlatform, ErrorHandler, inject, InjectionToken } from '@angular/core';
import {
  bootstrapApplication,
  provideClientHydration,
  withNoHttpTransferCache,
} from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { patchState, signalStore, type, withHooks, withState } from '@ngrx/signals';
import { Dispatcher, event } from '@ngrx/signals/events';
import { withReset } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withDevtools } from 'ngrx-snap/devtools';
import { withUndoRedo } from 'ngrx-snap/history';
import { withRedux } from 'ngrx-snap/redux';
import { IDBStorageProvider, LocalStorageProvider, withStorage, withTransferState } from 'ngrx-snap/storage';
import { serve } from '../support/http-server';

// The file runs without browser globals, as a server does. The browser's half gets a window from Jest's own jsdom.
const { JSDOM } = createRequire(require.resolve('jest-environment-jsdom'))('jsdom');

// jest-preset-angular turns this module's default export into a nested one.
jest.mock(
  '../../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
  () =>
    jest.requireActual(
      '../../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
    ).default,
);

const VISIT = new InjectionToken<{ user: string; url: string }>('visit');
const arrived = event('[Visit] arrived', type<string>());

const Shop = signalStore(
  { providedIn: 'root' },
  withState({ visitors: [] as string[], theme: 'light', _token: '' }),
  withCallState(),
  withCrud({
    entity: type<{ id: number; title: string }>(),
    source: () => restSource({ url: `${inject(VISIT).url}/books` }),
  }),
  withAsyncProcess((_, http = inject(HttpClient), visit = inject(VISIT)) => ({
    greeting: asyncProcess({
      run: (user: string) => http.get<string>(`${visit.url}/greeting`, { params: { user } }),
      params: () => visit.user,
      refreshEvery: 60_000,
      refreshOn: ['focus', 'reconnect'],
    }),
  })),
  withRedux({
    reducer: (_, on) => on(arrived, (store, { payload }) => ({ visitors: [...store.visitors(), payload] })),
  }),
  withStorage('theme', LocalStorageProvider, { pick: ['theme'] }),
  withTransferState('shop', { processes: ['greeting'] }),
  withUndoRedo(),
  withReset(),
  withDevtools('shop'),
  withHooks({ onInit: (store) => void store.getAll() }),
);

@Component({
  selector: 'app-root',
  template: `{{ shop.greeting.value() }}|{{ shop.entities()[0]?.title }}|{{ shop.visitors() }}|{{
      shop.theme()
    }}`,
})
class App {
  readonly shop: any = inject(Shop);
}

const errors: unknown[] = [];
const requests: string[] = [];
let backend;

const providersFor = (user) => [
  provideHttpClient(withFetch()),
  // Without Angular's own cache, so that it is the store which saves the second request.
  provideClientHydration(withNoHttpTransferCache()),
  // Angular would scan the page's images after the test has ended.
  { provide: IMAGE_CONFIG, useValue: { disableImageSizeWarning: true, disableImageLazyLoadWarning: true } },
  { provide: VISIT, useValue: { user, url: `${backend.url}/${user}` } },
  { provide: ErrorHandler, useValue: { handleError: (error) => errors.push(error) } },
];

function render(user: string, afterBootstrap: (app) => unknown = () => undefined) {
  const bootstrap = async (context) => {
    const app = await bootstrapApplication(
      App,
      { providers: [provideServerRendering(), providersFor(user)] },
      context,
    );
    app.injector.get(Dispatcher).dispatch(arrived(user));
    patchState(app.injector.get<any>(Shop), { _token: 'secret' });
    await afterBootstrap(app);
    return app;
  };
  return renderApplication(bootstrap, { document: '<app-root></app-root>', url: '/' });
}

const textOf = (html) => new JSDOM(html).window.document.querySelector('app-root').textContent;

beforeAll(async () => {
  backend = await serve((request, response) => {
    const [, user, resource] = request.url!.split(/[/?]/);
    requests.push(`${user} ${resource}`);
    response.end(
      JSON.stringify(resource === 'books' ? [{ id: 1, title: `</script> for ${user}` }] : `Hello ${user}`),
    );
  });
});
afterAll(() => backend.close());

beforeEach(() => {
  requests.length = 0;
  (globalThis as any).ngServerMode = true;
  jest.spyOn(console, 'log').mockImplementation(() => undefined);
});
afterEach(() => expect(errors).toEqual([]));

describe('server rendering', () => {
  it('waits for a process and for getAll, but not for polling, and leaves private slices out', async () => {
    const html = await render('editor');

    expect(textOf(html)).toBe('Hello editor|</script> for editor|editor|light');
    expect(html).not.toContain('secret');
  });

  it('shares nothing between two requests at once', async () => {
    const pages = await Promise.all([render('editor'), render('guest')]);

    expect(pages.map(textOf)).toEqual([
      'Hello editor|</script> for editor|editor|light',
      'Hello guest|</script> for guest|guest|light',
    ]);
    expect(pages[0]).not.toContain('guest');
    expect(pages[1]).not.toContain('editor');
  });

  it('lets browser providers do nothing, without a warning', async () => {
    const warn = jest.spyOn(console, 'warn');
    const Drafts = signalStore(
      { providedIn: 'root' },
      withState({ text: '' }),
      withStorage('drafts', IDBStorageProvider),
    );
    await render('guest', async (app) => {
      const drafts = app.injector.get(Drafts);
      await drafts.whenHydrated();
      patchState(drafts, { text: 'a' });
      await drafts.saveToStorage();
    });

    expect(warn).not.toHaveBeenCalled();
  });

  it('hands its data to the browser, which fetches nothing again until it is asked to', async () => {
    const { window } = new JSDOM(await render('editor'), { url: 'http://localhost/' });
    window.localStorage.setItem('theme', '{"theme":"dark"}');
    Object.assign(globalThis, { ngServerMode: false, document: window.document });
    requests.length = 0;

    const app = await bootstrapApplication(App, {
      providers: providersFor('editor'),
    });
    await app.whenStable();
    expect(window.document.querySelector('app-root').textContent).toBe(
      'Hello editor|</script> for editor|editor|dark',
    );
    expect(requests).toEqual([]);

    const { shop } = app.components[0].instance;
    await shop.getAll();
    await shop.greeting.reload();
    expect(requests).toEqual(['editor books', 'editor greeting']);

    destroyPlatform();
    window.close();
    delete (globalThis as any).document;
  });
});
