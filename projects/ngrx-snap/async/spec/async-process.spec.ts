import { computed, effect, Injector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { asyncProcess } from 'ngrx-snap/async';
import { EMPTY, of } from 'rxjs';
import { captureErrors } from '../../spec/support/stores';
import {
  ABORTED,
  failure,
  fakeApi,
  inContext,
  read,
  shown,
  SKIPPED,
  storeWith,
  success,
  write,
} from './support';

describe.each(['promise', 'observable'] as const)('a read over a %s', (kind) => {
  const setup = (options = {}) => read(options, fakeApi(kind));

  it('is loading when the call returns, and then resolved', async () => {
    const { process, api } = setup();
    expect(shown(process)).toEqual(['idle', undefined]);

    const run = process('a');
    expect([api.sent(), process.status(), process.isLoading(), process.params()]).toEqual([
      ['a'],
      'loading',
      true,
      'a',
    ]);
    expect([process.hasValue(), process.updatedAt()]).toEqual([false, undefined]);

    jest.spyOn(Date, 'now').mockReturnValue(1234);
    await api.answer(0, 'A');
    expect(await run).toEqual(success('A'));
    expect(shown(process)).toEqual(['resolved', 'A']);
    expect([process.isLoading(), process.hasValue(), process.updatedAt()]).toEqual([false, true, 1234]);
    expect(api.requests[0].signal.aborted).toBe(false);
  });

  it('keeps the value through a reload and a failed one, and clears the error when a run starts', async () => {
    const { process, api } = setup();
    process('a');
    await api.answer(0, 'A');

    const reload = process.reload();
    expect(shown(process)).toEqual(['reloading', 'A']);
    await api.fail(1, 'down');
    expect(await reload).toEqual(failure('down'));
    expect([...shown(process), process.error()]).toEqual(['error', 'A', 'down']);

    process.reload();
    expect([...shown(process), process.error()]).toEqual(['reloading', 'A', undefined]);
  });

  it('clears the value for other params, and is as before once that run is aborted', async () => {
    const { process, api } = setup();
    process('a');
    await api.answer(0, 'A');

    const run = process('b');
    expect(shown(process)).toEqual(['loading', undefined]);
    process.abort();
    await api.answer(1, 'late');
    expect(await run).toEqual(ABORTED);
    expect([...shown(process), process.params()]).toEqual(['resolved', 'A', 'a']);

    process.reload();
    expect(api.sent()).toEqual(['a', 'b', 'b']);
  });

  it('keeps the previous value while other params load, with keepPrevious', async () => {
    const { process, api } = setup({ keepPrevious: true });
    process(1);
    await api.answer(0, 'one');
    process(2);
    process(3);
    expect(shown(process)).toEqual(['loading', 'one']);
    await api.fail(2, 'down');
    expect(shown(process)).toEqual(['error', undefined]);
  });

  it('aborts the older run by default, and ignores its late answer', async () => {
    const { process, api } = setup();
    const older = process('a');
    process('b');
    expect([api.requests[0].signal.aborted, api.requests[0].stream.observed]).toEqual([true, false]);

    await api.answer(1, 'B');
    await api.answer(0, 'A');
    expect(await older).toEqual(ABORTED);
    expect(process.value()).toBe('B');
  });

  it('queues with concat, also past a failure', async () => {
    const { process, api } = setup({ concurrency: 'concat' });
    const runs = [process(1), process(2), process(3)];
    runs[1].abort();
    expect(api.sent()).toEqual([1]);
    await api.fail(0, 'down');
    await api.answer(1, 'three');
    expect(await Promise.all(runs)).toEqual([failure('down'), ABORTED, success('three')]);
  });

  it('runs all with merge, and never shows the older answer over the newer', async () => {
    const { process, api } = setup({ concurrency: 'merge' });
    const older = process(1);
    process(2);
    await api.answer(1, 'two');
    expect([process.value(), process.isLoading()]).toEqual(['two', true]);
    await api.answer(0, 'one');
    expect([await older, process.value(), process.isLoading()]).toEqual([success('one'), 'two', false]);
  });

  it('skips while busy with exhaust', async () => {
    const { process, api } = setup({ concurrency: 'exhaust' });
    process(1);
    expect(await process(2)).toEqual(SKIPPED);
    await api.answer(0, 'one');
    process(3);
    expect(api.sent()).toEqual([1, 3]);
  });

  it('shares a run between equal params, until the last caller aborts', async () => {
    const { process, api } = setup();
    const [first, second] = [process({ a: 1, b: 2 }), process({ b: 2, a: 1 })];
    first.abort();
    first.abort();
    await api.answer(0, 'shared');
    expect([await first, await second, api.requests.length]).toEqual([ABORTED, success('shared'), 1]);

    for (const run of [process('x'), process('x')]) run.abort();
    expect(api.requests[1].signal.aborted).toBe(true);
  });

  it.each(['merge', 'concat'])(
    'shows the last call when it joins an older run, with %s',
    async (concurrency) => {
      const { process, api } = setup({ concurrency });
      for (const params of ['a', 'b', 'a']) process(params);
      await api.answer(0, 'A');
      await api.answer(1, 'B');
      expect([process.params(), process.value()]).toEqual(['a', 'A']);
    },
  );

  it('follows an answer that was requested before an invalidation with one more run', async () => {
    const { process, api } = setup({ staleTime: Infinity });
    const run = process('a');
    process.invalidate();
    process.invalidate();
    await api.answer(0, 'old');
    expect([await run, ...shown(process)]).toEqual([success('old'), 'reloading', 'old']);

    await api.answer(1, 'new');
    expect([await process('a'), api.requests.length]).toEqual([success('new'), 2]);
  });

  it('lets neither a reload nor a call after an invalidation join the older run', () => {
    const { process, api } = setup();
    process('a');
    process.reload();
    process.invalidate();
    process('a');
    expect(api.requests.map(({ signal }) => signal.aborted)).toEqual([true, true, false]);
  });

  it('shows a value that is set, over any answer in flight', async () => {
    const { process, api } = setup();
    const run = process('a');
    process.set('mine');
    await api.answer(0, 'A');
    expect([await run, ...shown(process)]).toEqual([ABORTED, 'local', 'mine']);
  });

  it('goes back to idle on reset, with nothing to reload', async () => {
    const { process, api } = setup({ staleTime: Infinity });
    process('a');
    await api.answer(0, 'A');
    const run = process.reload();
    process.reset();
    await api.answer(1, 'late');
    expect([await run, await process.reload()]).toEqual([ABORTED, SKIPPED]);
    expect([...shown(process), process.params(), process.isLoading()]).toEqual([
      'idle',
      undefined,
      undefined,
      false,
    ]);
  });

  it('is aborted by its destruction, and runs nothing afterwards', async () => {
    const api = fakeApi(kind);
    const { store, destroy } = storeWith(() => asyncProcess({ run: api.run }));
    const run = store.p('a');
    destroy();
    expect([await run, await store.p('b')]).toEqual([ABORTED, ABORTED]);
    expect(api.requests.map(({ signal }) => signal.aborted)).toEqual([true]);
  });
});

describe('streams', () => {
  it('resolves with the first value, and follows the later ones', async () => {
    const onSuccess = jest.fn();
    const onSettled = jest.fn();
    const { process, api } = read({ onSuccess, onSettled }, fakeApi('observable'));
    const run = process('a');
    api.requests[0].stream.next(1);
    expect([await run, process.isLoading()]).toEqual([success(1), false]);

    api.requests[0].stream.next(2);
    expect(shown(process)).toEqual(['resolved', 2]);
    expect(onSuccess.mock.calls).toEqual([
      [1, 'a'],
      [2, 'a'],
    ]);
    expect(onSettled).toHaveBeenCalledTimes(1);

    await api.fail(0, 'lost');
    expect([...shown(process), process.error()]).toEqual(['error', 2, 'lost']);
  });

  it.each(['switch', 'concat', 'merge', 'exhaust'])(
    'closes a stream that a reload replaces, with %s',
    (concurrency) => {
      const { process, api } = read({ concurrency }, fakeApi('observable'));
      process('a');
      api.requests[0].stream.next(1);
      process.reload();
      expect(api.requests.map(({ stream }) => stream.observed)).toEqual([false, true]);
    },
  );

  it('stays open through a cache hit, and closes on abort', async () => {
    const { process, api } = read({ staleTime: Infinity }, fakeApi('observable'));
    process('a');
    api.requests[0].stream.next(1);
    expect(await process('a')).toEqual(success(1));
    api.requests[0].stream.next(2);
    process.abort();
    api.requests[0].stream.next(3);
    expect(process.value()).toBe(2);
  });

  it('gives skipped for a read and success for a write when there is no value', async () => {
    const { process } = read({ run: () => EMPTY });
    expect([await process(1), process.status()]).toEqual([SKIPPED, 'idle']);
    expect(await write({ run: () => EMPTY }).process(1)).toEqual(success(undefined));
  });
});

describe('any process', () => {
  it('has a synchronous result when the call returns', () => {
    const plain = inContext(() => asyncProcess({ run: (n: number) => n * 2 }));
    const stream = inContext(() => asyncProcess({ run: () => of(1, 2, 3) }));
    plain(2);
    stream();
    expect([plain.value(), stream.value()]).toEqual([4, 3]);
  });

  it('stays usable after a run that throws at once', async () => {
    const errors = captureErrors();
    const { process } = read({ run: (text: string) => JSON.parse(text) });
    expect(await process('{')).toEqual(failure(expect.any(SyntaxError)));
    expect([await process('1'), errors]).toEqual([success(1), []]);
  });

  it('adds no dependency to an effect that calls it', () => {
    const { process, api } = read({ when: (): boolean => process.status() !== 'error' });
    let effects = 0;
    inContext(() =>
      effect(() => {
        effects++;
        process('a');
        process.reload();
        process.invalidate();
        process.set(1);
      }),
    );
    TestBed.tick();
    process.reset();
    TestBed.tick();
    expect([effects, api.requests.length]).toEqual([1, 2]);
  });

  it('adds none to an effect that aborts a run or answers it, though the next in the queue starts', () => {
    const api = fakeApi('observable');
    const token = signal('a');
    const { process } = write({ run: (id: number, context: any) => api.run(token() + id, context) });
    const [first] = [process(1), process(2), process(3)];
    const body = jest.fn(() => (first.abort(), api.requests[1].answer('two')));
    inContext(() => effect(body));
    TestBed.tick();
    token.set('b');
    TestBed.tick();
    expect([body.mock.calls.length, api.sent()]).toEqual([1, ['a1', 'a2', 'a3']]);
  });

  it('gives a context that can be spread', () => {
    const options: any[] = [];
    const run = (_: unknown, context: object) => new Promise(() => options.push({ ...context }));
    read({ run }).process(1).abort();
    expect([Object.keys(options[0]), options[0].abortSignal.aborted]).toEqual([['abortSignal'], true]);
  });

  it('needs an injection context or an injector', async () => {
    expect(() => asyncProcess({ run: () => 1 })).toThrow(
      /asyncProcess\(\) can only be used within an injection/,
    );
    expect(await asyncProcess({ run: () => 1, injector: TestBed.inject(Injector) })()).toEqual(success(1));
  });

  it.each([
    [{ run: undefined }, '"run" must be a function'],
    [{ concurrency: 'switchMap' }, '"concurrency" must be one of'],
    [{ staleTime: -1 }, '"staleTime" must be a number'],
    [{ timeout: '5s' }, '"timeout" must be a number'],
    [{ retry: {} }, '"retry" must be a number'],
    [{ refreshOn: ['blur'] }, '"refreshOn" takes'],
    [{ callState: true }, '"callState" needs a store'],
  ])('refuses %j', (options, message) => {
    expect(() => read(options)).toThrow(message);
  });

  it("is a resource that keeps Angular's rules", async () => {
    const { process, api } = read();
    const resource = process.asResource();
    const title = computed(() => (resource.hasValue() ? resource.value() : process.status()));
    process('a');
    expect([title(), resource.isLoading()]).toEqual(['loading', true]);
    await api.answer(0, 'A');
    expect([title(), resource.snapshot()]).toEqual(['A', { status: 'resolved', value: 'A' }]);

    process.reload();
    await api.fail(1, 'down');
    expect([title(), resource.error()?.cause]).toEqual(['error', 'down']);
    expect(() => resource.value()).toThrow(resource.error());
  });
});
