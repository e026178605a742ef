import { ApplicationRef } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { signalStore } from '@ngrx/signals';
import fc from 'fast-check';
import { injectActivity, type Outcome, type Run, withReset } from 'ngrx-snap';
import {
  type AsyncMutation,
  asyncMutation,
  type AsyncProcess,
  asyncProcess,
  withAsyncProcess,
} from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore } from '../../spec/support/stores';
import { fakeApi, inContext, unhandledRejections } from './support';

const weighted = (weights: Record<string, number>) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([name, weight]) => Array<string>(weight).fill(name)));
const steps = fc.array(
  fc.tuple(
    weighted({
      call: 12,
      answer: 9,
      fail: 3,
      abortRun: 3,
      wait: 5,
      invalidate: 2,
      reload: 1,
      abort: 1,
      reset: 1,
      resetState: 1,
      destroy: 1,
    }),
    fc.nat(11),
  ),
  { maxLength: 40, size: 'max' },
);
const variants = fc.record({
  kind: fc.constantFrom('promise' as const, 'observable' as const),
  debounceTime: fc.constantFrom(0, 0, 10),
  staleTime: fc.constantFrom(0, 1000),
  retry: fc.constantFrom(0, { count: 1, delay: 10 }),
});
const cases = (['switch', 'concat', 'merge', 'exhaust'] as const).flatMap((concurrency) =>
  [false, true].flatMap((keyed) => [false, true].map((write) => ({ concurrency, keyed, write }))),
);

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

async function check<T>(property: fc.IAsyncProperty<T>) {
  expect(await unhandledRejections(() => fc.assert(property, { numRuns: 40 }))).toEqual([]);
}

it('would notice a rejection that nobody handles', async () => {
  expect(await unhandledRejections(async () => void Promise.reject('lost'))).toEqual(['lost']);
});

it.each(cases)('survives any order of events: %j', async ({ concurrency, keyed, write }) => {
  await check(
    fc.asyncProperty(steps, variants, async (script, { kind, ...variant }) => {
      TestBed.resetTestingModule();
      const errors = captureErrors();
      const activity = inContext(injectActivity);
      let stable = true;
      TestBed.inject(ApplicationRef).isStable.subscribe((is) => (stable = is));

      const api = fakeApi(kind);
      const keyOf = (params: number) => (keyed ? params % 2 : 0);
      const hooks = { started: 0, settled: 0 };
      const options = {
        run: api.run,
        concurrency,
        key: keyed ? keyOf : undefined,
        onStart: () => hooks.started++,
        onSettled: () => hooks.settled++,
        ...variant,
      };
      const { store, destroy } = createStore(
        signalStore(
          withAsyncProcess(() => ({ p: write ? asyncMutation(options) : asyncProcess(options) })),
          withReset(),
        ),
      );
      const { p } = store;
      const views = keyed ? [p.select(0), p.select(1)] : [p];
      const ended: unknown[] = [];
      activity.settled$.subscribe((call) => ended.push(call));

      const calls: { params: number; run: Run<any>; outcome?: Outcome<any> }[] = [];
      const answered = new Set<number>();
      const open = () => api.requests.flatMap((_, index) => (answered.has(index) ? [] : [index]));
      let resetAt = 0;
      let silenced = false;
      let destroyed = false;
      // Answers to requests that were aborted by then, as a source that ignores its signal gives them.
      const late = new Set<number>();
      const newestShown = [-1, -1];

      const respond = (index: number | undefined, ok: boolean) => {
        if (index === undefined) return;
        const request = api.requests[index];
        answered.add(index);
        if (request.signal.aborted) late.add(index);
        request[ok ? 'answer' : 'fail']({ index, params: request.params });
      };
      const actions: Record<string, (n: number) => unknown> = {
        call: (n) => {
          const call: (typeof calls)[number] = { params: n % 4, run: p(n % 4) };
          void call.run.then((outcome) => (call.outcome = outcome));
          calls.push(call);
        },
        answer: (n) => respond(open()[n % open().length], true),
        fail: (n) => respond(open()[n % open().length], false),
        abortRun: (n) => calls.at(-1 - (n % 3))?.run.abort(),
        wait: (n) => jest.advanceTimersByTime(n * 2),
        invalidate: () => p.invalidate(),
        reload: () => void p.reload(),
        abort: () => p.abort(),
        reset: () => (p.reset(), (resetAt = api.requests.length)),
        resetState: () => (store.resetState(), (resetAt = api.requests.length), (silenced = true)),
        destroy: () => destroyed || (destroy(), (destroyed = silenced = true)),
      };

      const checkViews = () => {
        views.forEach((view, key) => {
          const answer: any = view.status() === 'error' ? view.error() : view.value();
          if (answer) {
            expect([answer.params, keyOf(answer.params)]).toEqual([view.params(), key]);
            expect([answer.index >= resetAt, late.has(answer.index)]).toEqual([true, false]);
          }
          const value: any = view.value();
          // Reads may join an older run, so only for the others is a later request always a later call.
          if (value && (write || concurrency === 'switch')) {
            expect(value.index).toBeGreaterThanOrEqual(newestShown[key]);
            newestShown[key] = value.index;
          }
          const inFlight = open().filter((index) => {
            const { params, signal } = api.requests[index];
            return index >= resetAt && keyOf(params) === key && !signal.aborted;
          });
          if (concurrency !== 'merge') expect(inFlight.length).toBeLessThanOrEqual(1);
          if (inFlight.length) expect([view.isLoading(), activity.isBusy()]).toEqual([true, true]);
        });
      };

      for (const [action, n] of script) {
        actions[action](n);
        await flushMicrotasks();
        checkViews();
      }
      do {
        for (const index of open().reverse()) respond(index, true);
        await flushMicrotasks();
        jest.advanceTimersByTime(50);
        await flushMicrotasks();
        checkViews();
      } while (open().length);
      jest.advanceTimersByTime(50);

      for (const { params, outcome } of calls) {
        expect(outcome).toBeDefined();
        if (outcome?.status === 'success')
          expect([outcome.value.params, late.has(outcome.value.index)]).toEqual([params, false]);
      }
      // Whatever the order of the answers, what is left on show is the last call of the key, if that succeeded.
      views.forEach((view, key) => {
        const last = calls.filter(({ params }) => keyOf(params) === key).at(-1);
        const undisturbed = !script.some(([action]) => action.startsWith('re'));
        if (last?.outcome?.status === 'success' && undisturbed) expect(view.params()).toBe(last.params);
      });
      if (!silenced) expect(hooks.settled).toBe(hooks.started);
      expect(ended.length).toBeGreaterThanOrEqual(hooks.started);
      expect([p.isLoading(), activity.pending(), stable, errors]).toEqual([false, 0, true, []]);

      if (!destroyed) destroy();
    }),
  );
});

it.each(cases)('comes to rest whatever its hooks and conditions do to it: %j', async (mode) => {
  const moves = fc.array(fc.nat(1000), { minLength: 10, maxLength: 80, size: 'max' });
  await check(
    fc.asyncProperty(moves, variants, fc.boolean(), async (script, { kind, ...variant }, slow) => {
      TestBed.resetTestingModule();
      const errors = captureErrors();
      const activity = inContext(injectActivity);
      const api = fakeApi(kind);
      const runs: Run<unknown>[] = [];
      const left = [...script];
      const move = (): void => {
        const n = left.shift();
        if (n === undefined) return;
        const view = mode.keyed && n % 3 ? p.select(n % 3) : p;
        const request = api.requests.at(-1 - (n % 3));
        const call = () => runs.push(p(n % 4));
        const choices = [
          ...[call, call, call, call, call],
          () => request?.answer(n),
          () => request?.answer(n),
          () => request?.stream.next(n),
          () => request?.fail(n),
          () => runs.at(-1 - (n % 2))?.abort(),
          () => runs.push(view.reload()),
          () => view.set(n),
          ...[view.invalidate, view.abort, view.reset, () => store.resetState(), () => undefined],
        ];
        choices[n % choices.length]();
      };
      const options = {
        run: api.run,
        concurrency: mode.concurrency,
        key: mode.keyed ? (params: number) => params % 3 : undefined,
        maxKeys: 1,
        callState: true,
        when: (params: number) => (slow && params % 2 ? Promise.resolve(params < 3) : true),
        onStart: move,
        onSuccess: move,
        onSettled: async () => (move(), Promise.reject('hook')),
        ...variant,
      };
      const { store, destroy } = createStore(
        signalStore(
          withCallState(),
          withAsyncProcess(() => ({ p: mode.write ? asyncMutation(options) : asyncProcess(options) })),
          withReset(),
        ),
      );
      const p: AsyncProcess<number, unknown> | AsyncMutation<number, unknown> = store.p;
      activity.settled$.subscribe();

      while (left.length) {
        move();
        await flushMicrotasks();
        jest.advanceTimersByTime(4);
      }
      const wait = async () => (await flushMicrotasks(), jest.advanceTimersByTime(20), flushMicrotasks());
      await wait();
      for (const request of api.requests) {
        request.answer('last');
        await wait();
      }
      let settled = 0;
      for (const run of runs) void run.then(() => settled++);
      await flushMicrotasks();

      const views = mode.keyed ? [p, ...[0, 1, 2].map(p.select)] : [p];
      expect(views.filter((view) => view.isLoading() || view.status().endsWith('loading'))).toEqual([]);
      expect([settled, store.loading(), activity.pending()]).toEqual([runs.length, false, 0]);
      expect(errors.filter((error) => error instanceof Error)).toEqual([]);
      destroy();
    }),
  );
});
