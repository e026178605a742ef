import { effect, ErrorHandler, inject, InjectionToken, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, patchState, signalStore, watchState, withState } from '@ngrx/signals';
import { SnapError, transaction, updateState, withReset } from 'ngrx-snap';
import { guarded, withGuardedState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { LocalStorageProvider, withStorage } from 'ngrx-snap/storage';
import { provideSnapTesting } from 'ngrx-snap/testing';
import { z } from 'zod';
import { flushMicrotasks } from '../../spec/support/promises';
import { captureErrors, createStore, recordChanges } from '../../spec/support/stores';

const percent = guarded(50, { guard: (next) => Math.max(0, Math.min(next, 100)) });
const code = guarded('', { schema: z.string().trim().length(3) });

function storeOf(slices: any): any {
  const features = [withUndoRedo(), withGuardedState(slices), withState({ plain: 0 }), withReset()];
  return createStore((signalStore as any)({ protectedState: false }, ...features)).store;
}

describe('withGuardedState', () => {
  let errors: any[];
  beforeEach(() => (errors = captureErrors()));

  it.each(['user', 'remote', 'storage', 'history', 'reset', 'devtools'] as const)(
    'guards a write from %s before anyone can read it',
    (origin) => {
      const store = storeOf({ percent });
      const seen: number[] = [];
      TestBed.runInInjectionContext(() => watchState(store, (state: any) => seen.push(state.percent)));
      const changes = recordChanges<any>(store);

      updateState(store, { origin }, { percent: 150 });
      expect(seen).toEqual([50, 100]);
      expect(changes).toMatchObject([{ origin, state: { percent: 100 } }]);
    },
  );

  it('guards stored values, which are no undo step', () => {
    const storage = { form: { percent: 150, code: 'too long', plain: 1 } };
    TestBed.configureTestingModule({ providers: [provideSnapTesting({ storage })] });
    const { store } = createStore(
      signalStore(
        withUndoRedo(),
        withStorage('form', LocalStorageProvider),
        withGuardedState({ percent, code }),
        withState({ plain: 0 }),
      ),
    );
    expect([getState(store), store.canUndo()]).toEqual([{ percent: 100, code: '', plain: 1 }, false]);
    expect(errors).toMatchObject([{ code: 'invalid' }]);
  });

  it('makes no change and no step when the guard answers with the current value', () => {
    const store = storeOf({ high: guarded(5, { guard: (next, current) => Math.max(next, current) }) });
    patchState(store, { high: 4 });
    expect([store.high(), store.canUndo(), errors]).toEqual([5, false, []]);
  });

  it('keeps an equal value, and has deep signals', () => {
    const store = storeOf({ user: guarded({ id: 1, name: 'a' }, { equal: (a, b) => a.id === b.id }) });
    const { name } = store.user;
    patchState(store, { user: { id: 1, name: 'b' } });
    expect(name()).toBe('a');
    patchState(store, { user: { id: 2, name: 'c' } });
    expect(name()).toBe('c');
  });

  it('reports a value that fails its schema without quoting it, and makes the rest of the patch', () => {
    const store = storeOf({ code });
    patchState(store, { code: 'abc' });
    patchState(store, { code: 'secret', plain: 1 });

    expect(getState(store)).toEqual({ code: 'abc', plain: 1 });
    expect(errors).toEqual([expect.any(SnapError)]);
    expect(errors[0]).toMatchObject({ code: 'invalid', issues: [{ code: 'too_big' }] });
    expect(errors[0].message).toBe('The value for "code" does not match its schema.');
  });

  it('takes what the schema parses, and the very value where that is equal', () => {
    const store = storeOf({ code, rows: guarded([], { schema: z.array(z.object({ id: z.number() })) }) });
    const rows = [{ id: 1 }];
    patchState(store, { code: ' abc ', rows });
    expect(store.code()).toBe('abc');
    expect(store.rows()).toBe(rows);
  });

  it('checks what the guard made against the schema', () => {
    const schema = z.number().int().max(9);
    const store = storeOf({ n: guarded(0, { guard: (next) => Math.min(next, 9), schema }) });
    patchState(store, { n: 20 });
    patchState(store, { n: 1.5 });
    expect([store.n(), errors.length]).toEqual([9, 1]);
  });

  it.each<[string, (store: any) => void]>([
    ['undo', (store) => (patchState(store, { code: 'abc' }), store.undo())],
    ['reset', (store) => (patchState(store, { code: 'abc' }), store.resetState())],
    [
      'rollback',
      (store) => {
        const fail = () => {
          patchState(store, { code: 'abc' });
          throw new Error('no');
        };
        expect(() => transaction(store, 'fail', fail)).toThrow('no');
      },
    ],
  ])('lets %s return to an initial value that the schema would refuse', (_, goBack) => {
    const store = storeOf({ code });
    goBack(store);
    expect([store.code(), errors]).toEqual(['', []]);
  });

  it.each(['guard', 'equal'])('reports a throwing %s, and makes the rest of the patch', (option) => {
    const error = new Error('broken');
    const fail = () => {
      throw error;
    };
    const store = storeOf({ n: guarded(0, { [option]: fail }) });
    patchState(store, { n: 1, plain: 1 });
    expect([getState(store), errors]).toEqual([{ n: 0, plain: 1 }, [error]]);
  });

  it.each([true, false])('reports an asynchronous schema that would say %s as misuse', async (answer) => {
    const store = storeOf({ name: guarded('', { schema: z.string().refine(async () => answer) }) });
    patchState(store, { name: 'a' });
    await flushMicrotasks();
    expect(store.name()).toBe('');
    expect(errors).toMatchObject([{ code: 'misuse', message: expect.stringMatching(/"name".*promise/) }]);
  });

  it('reports the error of a refinement that throws', async () => {
    const store = storeOf({ json: guarded('1', { schema: z.string().refine((text) => JSON.parse(text)) }) });
    patchState(store, { json: '{' });
    await flushMicrotasks();
    expect(store.json()).toBe('1');
    expect(errors.at(-1).name).toBe('SyntaxError');
  });

  it('lets an ErrorHandler patch the store, after the patch that failed', () => {
    const store = storeOf({ code, percent });
    const handleError = jest.fn(() => updateState(store, 'noted', { plain: -1 }));
    TestBed.inject(ErrorHandler).handleError = handleError;
    const changes = recordChanges(store);

    updateState(store, 'typed', { code: 'x', percent: 1, plain: 1 });
    expect(handleError).toHaveBeenCalledTimes(1);
    expect(changes.map(({ label, keys }) => [label, keys])).toEqual([
      ['typed', ['percent', 'plain']],
      ['noted', ['plain']],
    ]);
  });

  it('runs a factory in the injection context, and its guards untracked', () => {
    const MAX = new InjectionToken('max', { factory: () => signal(10) });
    const store = storeOf(() => {
      const max = inject(MAX);
      return { n: guarded(0, { guard: (next) => Math.min(next, max()) }) };
    });
    TestBed.runInInjectionContext(() => effect(() => patchState(store, { n: 99 })));
    TestBed.tick();
    TestBed.inject(MAX).set(20);
    TestBed.tick();
    expect(store.n()).toBe(10);
  });

  it('gives each instance its own slices', () => {
    const Store = signalStore({ protectedState: false }, withGuardedState({ percent }));
    patchState(createStore(Store).store, { percent: 1 });
    expect(createStore(Store).store.percent()).toBe(50);
  });

  it('refuses a plain value', () => {
    expect(() => storeOf({ n: null })).toThrow(/plain value for "n"/);
  });
});
