import { computed, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { asyncProcess, provideAsyncDefaults, withAsyncProcess } from 'ngrx-snap/async';
import { Subject } from 'rxjs';
import { captureErrors, createStore } from '../../spec/support/stores';
import { fakeApi, read } from './support';

describe('equal params', () => {
  it('start no run when onSuccess patches what they are made of', async () => {
    const api = fakeApi();
    createStore(
      signalStore(
        withState({ user: { id: 1, name: '' } }),
        withAsyncProcess((store) => ({
          load: asyncProcess<any, any>({
            run: api.run,
            params: () => ({ id: store.user().id }),
            onSuccess: (user) => patchState(store, { user }),
          }),
        })),
      ),
    );
    TestBed.tick();
    await api.answer(0, { id: 1, name: 'Ann' });
    TestBed.tick();
    expect(api.sent()).toEqual([{ id: 1 }]);
  });

  it('are told from those that were changed in place', () => {
    const filter = signal({ genre: 'poetry' }, { equal: () => false });
    const { api } = read({ params: () => ({ filter: filter() }) });
    TestBed.tick();
    filter.update((same) => Object.assign(same, { genre: 'crime' }));
    TestBed.tick();
    expect(api.requests).toHaveLength(2);
  });

  it('start a run each when an observable gives them', async () => {
    const params = new Subject<object>();
    const { api } = read({ params });
    params.next({ id: 1 });
    await api.answer(0, 'first');
    params.next({ id: 1 });
    expect(api.requests).toHaveLength(2);
  });
});

describe('an equal answer', () => {
  async function answerTwice(options: object, second: object, secondParams = 1) {
    const { api, process } = read(options);
    const reader = jest.fn(() => process.value());
    const shown = computed(reader);
    void process(1);
    await api.answer(0, { version: 1, tags: ['a'] });
    const first = shown();
    const run = process(secondParams);
    await api.answer(1, second);
    expect(await run.unwrap()).toBe(shown());
    return { kept: shown() === first, readings: reader.mock.calls.length };
  }
  const same = () => ({ version: 1, tags: ['a'] });
  const sameVersion = (a: any, b: any) => a.version === b.version;

  it('keeps the old value and wakes no reader', async () => {
    expect(await answerTwice({ equal: true }, same())).toEqual({ kept: true, readings: 1 });
  });

  it.each([
    [{}, same(), 1, false],
    [{ equal: true }, { version: 1, tags: ['b'] }, 1, false],
    [{ equal: sameVersion }, { version: 1 }, 1, true],
    [{ equal: sameVersion }, { version: 1 }, 2, false],
  ])('with %p, %j for the params %p: kept is %p', async (options, second, params, kept) => {
    expect(await answerTwice(options, second, params)).toMatchObject({ kept });
  });

  it('can be a default, which a process can turn off', async () => {
    TestBed.configureTestingModule({ providers: [provideAsyncDefaults({ reads: { equal: true } })] });
    expect(await answerTwice({}, same())).toMatchObject({ kept: true });
    expect(await answerTwice({ equal: false }, same())).toMatchObject({ kept: false });
  });

  it('is shown if the comparison throws', async () => {
    const errors = captureErrors();
    const equal = () => {
      throw new Error('no');
    };
    expect([(await answerTwice({ equal }, same())).kept, errors]).toEqual([false, [new Error('no')]]);
  });
});

it('gives a keyed process a resource whose status and isLoading agree', async () => {
  const { api, process } = read({ key: true });
  const resource = process.asResource();
  void process(1);
  void process(2);
  expect([resource.status(), resource.isLoading()]).toEqual(['loading', true]);
  await api.answer(1, 'two');
  expect([resource.status(), resource.isLoading(), process.isLoading()]).toEqual(['resolved', false, true]);
});
