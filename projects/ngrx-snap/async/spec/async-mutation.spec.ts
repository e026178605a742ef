import { injectActivity } from 'ngrx-snap';
import { asyncMutation } from 'ngrx-snap/async';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors } from '../../spec/support/stores';
import { ABORTED, failure, fakeApi, inContext, shown, storeWith, success, write } from './support';

afterEach(() => jest.useRealTimers());

describe.each(['promise', 'observable'] as const)('a write over a %s', (kind) => {
  it('sends each call, in order, even with equal params', async () => {
    const { process, api } = write({ use: [{ staleTime: Infinity }] }, fakeApi(kind));
    const runs = [process('a'), process('a')];
    expect(api.sent()).toEqual(['a']);
    await api.answer(0, 1);
    await api.answer(1, 2);
    process('a');
    expect([await Promise.all(runs), api.requests.length]).toEqual([[success(1), success(2)], 3]);
  });

  it('is never sent again by an invalidation', async () => {
    const { process, api } = write({}, fakeApi(kind));
    process('a');
    process.invalidate();
    await api.answer(0, 1);
    expect([api.sent(), ...shown(process)]).toEqual([['a'], 'resolved', 1]);
  });

  it('sends running, queued, debounced and later calls after its store is destroyed, without hooks', async () => {
    jest.useFakeTimers();
    const api = fakeApi(kind);
    const onSettled = jest.fn();
    const { store, destroy } = storeWith(() => asyncMutation({ run: api.run, debounceTime: 10, onSettled }));
    const runs = ['running', 'queued', 'debounced'].map(
      (name) => (jest.advanceTimersByTime(10), store.p(name)),
    );
    destroy();
    jest.advanceTimersByTime(10);
    runs.push(store.p('later'));
    jest.advanceTimersByTime(10);
    for (const index of [0, 1, 2, 3]) await api.answer(index, index);

    expect(await Promise.all(runs)).toEqual([0, 1, 2, 3].map(success));
    expect(onSettled).not.toHaveBeenCalled();
  });

  it('drops unsent calls on reset, and lets a sent one end without showing or retrying it', async () => {
    const onError = jest.fn();
    const { process, api } = write({ retry: 3, key: (id: string) => id[0], onError }, fakeApi(kind));
    const runs = [process('a sent'), process('a queued'), process('b retrying')];
    await api.fail(1, 'down');
    process.reset();
    await api.fail(0, 'down');

    expect(await Promise.all(runs)).toEqual([failure('down'), ABORTED, ABORTED]);
    expect([api.requests[0].signal.aborted, process.status(), process.isLoading()]).toEqual([
      false,
      'idle',
      false,
    ]);
    expect(onError.mock.calls).toEqual([['down', 'a sent']]);
  });
});

it('does not cut off an upload that has reported progress', () => {
  const { process, api } = write({}, fakeApi('observable'));
  process('first');
  api.requests[0].stream.next('10%');
  process('second');
  expect(api.requests.map(({ stream }) => stream.observed)).toEqual([true, true]);
});

it('works off a long queue of synchronous answers', async () => {
  const api = fakeApi();
  const { process } = write({ run: (id: number, context: any) => id || api.run(id, context) });
  const runs = Array.from({ length: 5000 }, (_, id) => process(id));
  await api.answer(0, 0);
  expect([await runs[4999], process.value()]).toEqual([success(4999), 4999]);
});

describe('a failed write', () => {
  const run = () => Promise.reject('refused');

  it('goes to ErrorHandler if nobody looks at it', async () => {
    const errors = captureErrors();
    write({ run }).process(1);
    await flushMicrotasks();
    expect(errors).toEqual(['refused']);
  });

  it('does not if it is awaited, has onError or is shown through settled$', async () => {
    const errors = captureErrors();
    await write({ run }).process(1);
    write({ run, onError: () => undefined }).process(1);
    await flushMicrotasks();
    inContext(injectActivity).settled$.subscribe();
    write({ run }).process(1);
    await flushMicrotasks();
    expect(errors).toEqual([]);
  });

  it('does if its onError can no longer run', async () => {
    const errors = captureErrors();
    const { store, destroy } = storeWith(() => asyncMutation({ run, onError: () => undefined }));
    store.p();
    destroy();
    await flushMicrotasks();
    expect(errors).toEqual(['refused']);
  });

  it('does if it fails after its first value', async () => {
    const errors = captureErrors();
    const { process, api } = write({}, fakeApi('observable'));
    const upload = process(1);
    api.requests[0].stream.next('10%');
    await upload;
    await api.fail(0, 'cut off');
    expect(errors).toEqual(['cut off']);
  });
});
