import { HttpErrorResponse, HttpHeaders } from '@angular/common/http';
import { inject, InjectionToken } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideAsyncDefaults } from 'ngrx-snap/async';
import { z } from 'zod';
import { deferred, flushMicrotasks } from '../../spec/support/promises';
import { captureErrors } from '../../spec/support/stores';
import { ABORTED, failure, fakeApi, read, shown, SKIPPED, success, write } from './support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const coded = (code: string) => failure(expect.objectContaining({ code }));
const throwing = (error: unknown) => () => {
  throw error;
};

describe('debounceTime', () => {
  it('lets calls for one key give way to the last', async () => {
    const { process, api } = read({ debounceTime: 300, key: (text: string) => text[0] });
    const first = process('a');
    process('x');
    jest.advanceTimersByTime(299);
    process('ab');
    jest.advanceTimersByTime(299);
    expect([await first, api.sent()]).toEqual([ABORTED, ['x']]);
    jest.advanceTimersByTime(1);
    expect(api.sent()).toEqual(['x', 'ab']);
  });

  it('does not delay a cached value or a reload', async () => {
    const { process, api } = read({ debounceTime: 300, staleTime: Infinity });
    process('a');
    jest.advanceTimersByTime(300);
    await api.answer(0, 'A');
    const waiting = process('ab');
    expect([await process('a'), await waiting]).toEqual([success('A'), ABORTED]);
    process.reload();
    expect(api.sent()).toEqual(['a', 'a']);
  });

  it('does not let a refused write replace a valid one', async () => {
    const { process, api } = write({ debounceTime: 300, input: z.string() });
    process('valid');
    expect(await process(1)).toEqual(coded('invalid-input'));
    jest.advanceTimersByTime(300);
    expect(api.sent()).toEqual(['valid']);
  });
});

describe('when', () => {
  it('skips without changing anything', async () => {
    const later = jest.fn(() => true);
    const { process, api } = read({ when: [(text: string) => text.length > 1, later] });
    process('ab');
    expect(await process('a')).toEqual(SKIPPED);
    expect([process.params(), api.requests[0].signal.aborted, later.mock.calls]).toEqual([
      'ab',
      false,
      [['ab']],
    ]);
  });

  it('does not let a slow yes overtake a later read', async () => {
    const slow = deferred<boolean>();
    const { process, api } = read({ when: (id: number) => (id === 1 ? slow.promise : true) });
    const older = process(1);
    process(2);
    slow.resolve(true);
    expect([await older, api.sent()]).toEqual([ABORTED, [2]]);
  });

  it.each([
    [true, [1, 2]],
    [false, [2]],
  ])('keeps writes in order behind a slow %p', async (answer, sent) => {
    const slow = deferred<boolean>();
    const run = jest.fn();
    const { process } = write({ run, when: (id: number) => (id === 1 ? slow.promise : true) });
    const runs = [process(1), process(2)];
    slow.resolve(answer);
    await Promise.all(runs);
    expect(run.mock.calls.map(([id]) => id)).toEqual(sent);
  });

  it.each([throwing('broken'), () => Promise.reject('broken')])(
    'fails the call if it throws',
    async (when) => {
      const { process, api } = read({ when, retry: 3 });
      expect([await process(1), process.error(), api.sent()]).toEqual([failure('broken'), 'broken', []]);
    },
  );
});

describe.each(['promise', 'observable'] as const)('over a %s', (kind) => {
  const http = (status: number, headers = {}) =>
    new HttpErrorResponse({ status, headers: new HttpHeaders(headers) });

  /** The waits between the attempts of one call that always fails. */
  async function waits(retry: unknown, error: unknown) {
    const { process, api } = read({ retry }, fakeApi(kind));
    const times: number[] = [];
    process(1);
    for (let attempt = 0; process.isLoading(); attempt++) {
      await api.fail(attempt, error);
      const before = Date.now();
      jest.advanceTimersToNextTimer();
      if (process.isLoading()) times.push(Date.now() - before);
    }
    return times;
  }

  it('retries with a backoff that doubles up to 30 s, less jitter', async () => {
    const random = jest.spyOn(Math, 'random').mockReturnValue(0);
    expect(await waits(undefined, 'down')).toEqual([]);
    expect(await waits(7, 'down')).toEqual([1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);
    random.mockReturnValue(0.5);
    expect(await waits({ count: 2, delay: 100 }, 'down')).toEqual([75, 150]);
    expect(await waits({ count: 2, delay: (retry: number) => retry * 7 }, 'down')).toEqual([7, 14]);
  });

  it('retries only HTTP errors that may pass, unless `when` says otherwise', async () => {
    const retried = [];
    for (const status of [0, 200, 400, 401, 404, 408, 409, 429, 500, 503]) {
      if ((await waits(1, http(status))).length) retried.push(status);
    }
    expect(retried).toEqual([0, 408, 429, 500, 503]);
    expect(await waits({ count: 5, when: (_: unknown, retry: number) => retry < 3 }, http(409))).toHaveLength(
      2,
    );
  });

  it('honours Retry-After in seconds and as a date, and ignores nonsense', async () => {
    const retry = { count: 1, delay: () => 10 };
    jest.setSystemTime(0);
    expect(await waits(retry, http(503, { 'Retry-After': new Date(9000).toUTCString() }))).toEqual([9000]);
    expect(await waits(retry, http(429, { 'Retry-After': '60' }))).toEqual([60_000]);
    expect(await waits(retry, http(429, { 'Retry-After': '120' }))).toEqual([]);
    expect(await waits(retry, http(503, { 'Retry-After': 'soon' }))).toEqual([10]);
    expect(await waits(retry, http(503, { 'Retry-After': '99999999999' }))).toEqual([]);
  });

  it('ends the wait for a retry on abort', async () => {
    const { process, api } = read({ retry: 3 }, fakeApi(kind));
    const run = process(1);
    await api.fail(0, 'down');
    expect([process.status(), process.error()]).toEqual(['loading', undefined]);
    run.abort();
    jest.runAllTimers();
    expect([await run, api.sent()]).toEqual([ABORTED, [1]]);
  });

  it('times out each attempt', async () => {
    const { process, api } = read(
      { timeout: 50, retry: { count: 1, delay: () => 10 }, name: 'slow' },
      fakeApi(kind),
    );
    const run = process(1);
    jest.advanceTimersByTime(60);
    await api.answer(0, 'late');
    jest.advanceTimersByTime(50);
    expect(await run).toEqual(coded('timeout'));
    expect((process.error() as Error).message).toBe('"slow" took more than 50 ms.');
    expect(api.requests.map(({ signal }) => signal.aborted)).toEqual([true, true]);
  });

  it('parses answers, and stays usable after one that is refused', async () => {
    const { process, api } = read({ output: z.string().transform(Number), retry: 3 }, fakeApi(kind));
    const refused = process(1);
    await api.answer(0, {});
    expect(await refused).toMatchObject({ error: { code: 'invalid-output', issues: [expect.anything()] } });
    process(1);
    await api.answer(1, '42');
    expect(process.value()).toBe(42);
  });

  it('waits for an asynchronous output schema', async () => {
    const { process, api } = read({ output: z.string().transform(async (text) => [text]) }, fakeApi(kind));
    const run = process(1);
    await api.answer(0, 'a');
    expect(await run).toEqual(success(['a']));
  });
});

it('does not time out a stream that has answered', () => {
  const { process, api } = read({ timeout: 50 }, fakeApi('observable'));
  process(1);
  api.requests[0].stream.next('first');
  jest.advanceTimersByTime(100);
  expect(shown(process)).toEqual(['resolved', 'first']);
});

it('fails with the error of a retry option that throws', async () => {
  const { process } = read({ run: throwing('down'), retry: { count: 1, when: throwing('broken') } });
  expect(await process(1)).toEqual(failure('broken'));
});

describe('input', () => {
  it('passes parsed params on, and refuses others before run', async () => {
    const { process, api } = read({ input: z.coerce.number(), key: true });
    expect(await process('seven')).toEqual(coded('invalid-input'));
    expect([process.status(), api.sent()]).toEqual(['error', []]);
    process('7');
    expect([process.select(7).status(), process.error(), api.sent()]).toEqual(['loading', undefined, [7]]);
  });

  it('keeps calls in order behind an asynchronous schema, and can abort them there', async () => {
    const slow = deferred<boolean>();
    const run = jest.fn((id: number) => id);
    const { process } = write({
      run,
      input: z.number().refine(async (id) => (id === 1 ? slow.promise : id < 4)),
    });
    const runs = [1, 2, 3, 4].map((id) => process(id));
    runs[1].abort();
    await flushMicrotasks();
    slow.resolve(true);
    expect(await Promise.all(runs)).toEqual([success(1), ABORTED, success(3), coded('invalid-input')]);

    const dropped = process(3);
    process.reset();
    await flushMicrotasks();
    expect([await dropped, run.mock.calls.map(([id]) => id)]).toEqual([ABORTED, [1, 3]]);
  });
});

describe('hooks', () => {
  it('get the params and the mapped error, and only onSettled hears of an abort', async () => {
    const log: unknown[] = [];
    const note =
      (hook: string) =>
      (...args: unknown[]) =>
        log.push([hook, ...args]);
    const hooks = Object.fromEntries(
      ['onStart', 'onSuccess', 'onError', 'onSettled'].map((hook) => [hook, note(hook)]),
    );
    const { process, api } = read({ mapError: (error: string, id: number) => `${error} ${id}`, ...hooks });
    process(1);
    process(2);
    await api.answer(1, 'two');
    const failed = process(3);
    await api.fail(2, 'no');

    expect([await failed, process.error()]).toEqual([failure('no 3'), 'no 3']);
    expect(log).toEqual([
      ['onStart', 1],
      ['onSettled', ABORTED, 1],
      ['onStart', 2],
      ['onSuccess', 'two', 2],
      ['onSettled', success('two'), 2],
      ['onStart', 3],
      ['onError', 'no 3', 3],
      ['onSettled', failure('no 3'), 3],
    ]);
  });

  it('go to ErrorHandler when they throw or reject, and the process lives on', async () => {
    const errors = captureErrors();
    const { process } = read({
      run: (id: number) => id || throwing('zero')(),
      mapError: throwing('map'),
      onStart: throwing('start'),
      onSuccess: () => Promise.reject('success'),
      onError: throwing('error'),
    });
    expect([await process(0), await process(1)]).toEqual([failure('zero'), success(1)]);
    expect(errors).toEqual(['start', 'map', 'error', 'start', 'success']);
  });

  it('may call the process again', () => {
    const { process } = read({
      run: (page: number) => page,
      onSuccess: (page: number): unknown => page < 3 && process(page + 1),
    });
    process(1);
    expect([...shown(process), process.isLoading()]).toEqual(['resolved', 3, false]);
  });

  it('may abort before anything is sent', async () => {
    const { process, api } = write({ onStart: (): void => process.abort() });
    expect([await process(1), api.sent(), process.status()]).toEqual([ABORTED, [], 'idle']);
  });
});

describe('option sets', () => {
  it('add up hooks and conditions, count once, and give way to later options', async () => {
    const log: string[] = [];
    const logged = {
      onSuccess: () => log.push('set'),
      when: (id: any) => id > 0,
      staleTime: 5,
      debounceTime: 9,
    };
    TestBed.configureTestingModule({ providers: [provideAsyncDefaults({ reads: logged })] });
    const { process } = read({
      run: () => 1,
      use: [logged, logged, { when: (id: number) => id < 9 }],
      debounceTime: 0,
      staleTime: undefined,
      onSuccess: () => log.push('own'),
    });
    expect([await process(0), await process(9)]).toEqual([SKIPPED, SKIPPED]);
    process(1);
    process(1);
    expect(log).toEqual(['set', 'own']);
  });

  it('never repeat a write because reads are retried', async () => {
    const RETRIES = new InjectionToken('retries', { factory: () => 2 });
    TestBed.configureTestingModule({
      providers: [provideAsyncDefaults(() => ({ reads: { retry: inject(RETRIES) } }))],
    });
    const [get, put] = [jest.fn(throwing('down')), jest.fn(throwing('down'))];
    const runs = Promise.all([read({ run: get }).process(1), write({ run: put }).process(1)]);
    jest.runAllTimers();
    await runs;
    expect([get.mock.calls.length, put.mock.calls.length]).toEqual([3, 1]);
  });
});
