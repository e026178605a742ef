import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { inject } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { signalStore } from '@ngrx/signals';
import { asyncMutation, withAsyncProcess } from 'ngrx-snap/async';
import { serve } from '../../spec/support/http-server';
import { captureErrors, createStore } from '../../spec/support/stores';
import { fakeApi, success } from './support';

afterEach(() => jest.useRealTimers());

const storeOf = (makeRun: () => (params: any, context: any) => any) =>
  signalStore(withAsyncProcess(() => ({ save: asyncMutation<any, any>({ run: makeRun() }) })));

describe('a route with its own HttpClient is destroyed', () => {
  it('lets an XMLHttpRequest end, and says why the queued write was not sent', async () => {
    const server = await serve((_, response) => response.end('"saved"'));
    const Store = storeOf(
      (http = inject(HttpClient)) =>
        (id) =>
          http.put(`${server.url}/${id}`, {}),
    );
    const { store, destroy } = createStore(Store, [provideHttpClient()]);
    const runs = [store.save(1), store.save(2)];
    destroy();
    const outcomes = await Promise.all(runs);
    await server.close();
    expect(outcomes).toMatchObject([
      success('saved'),
      {
        status: 'error',
        error: { code: 'dropped', message: expect.stringContaining('HttpClient has been destroyed') },
      },
    ]);
  });

  describe.each(['promise', 'observable'] as const)(
    'with the fetch backend, and a run that gives a %s',
    (kind) => {
      function setup() {
        jest.useFakeTimers();
        captureErrors();
        TestBed.configureTestingModule({ providers: [provideHttpClient()] });
        const api = fakeApi(kind);
        const { store, destroy } = createStore(
          storeOf(() => api.run),
          [provideHttpClient(withFetch())],
        );
        const runs = [store.save(1), store.save(2)];
        destroy();
        return { api, runs };
      }

      it('fails the write that stays silent, and goes on with the next', async () => {
        const { api, runs } = setup();
        await jest.advanceTimersByTimeAsync(10_000);
        expect([await runs[0], api.sent()]).toMatchObject([
          { status: 'error', error: { code: 'aborted' } },
          [1, 2],
        ]);
      });

      it('leaves alone the writes that go another way', async () => {
        const { api, runs } = setup();
        await api.answer(0, 'one');
        await jest.advanceTimersByTimeAsync(60_000);
        await api.answer(1, 'two');
        expect(await Promise.all(runs)).toEqual([success('one'), success('two')]);
      });
    },
  );
});
