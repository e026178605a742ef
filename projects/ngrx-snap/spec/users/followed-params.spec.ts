import { signal } from '@angular/core';
import { patchState, withState } from '@ngrx/signals';
import { injectResetAll, injectUnsaved, withReset } from 'ngrx-snap';
import { asyncMutation, withAsyncProcess } from 'ngrx-snap/async';
import { openTab } from '../support/tabs';
import { settle, storeOf } from './support';

async function setUp(...features: unknown[]) {
  const tab = await openTab();
  const sent: string[] = [];
  const run = async (draft: string) => sent.push(`${tab.user()}: ${draft}`);
  const withSave = withAsyncProcess((store: any) => ({ save: asyncMutation({ run, params: store.draft }) }));
  const store = tab.create(storeOf(withState({ draft: undefined }), withSave, ...features));
  tab.tick();
  const result = async () => {
    tab.tick();
    await settle();
    return { sent, errors: tab.errors.map((error: any) => error.code) };
  };
  return { tab, store, run, result };
}

describe.each([
  ['with withReset', [withReset()]],
  ['without withReset', []],
])('a mutation that follows params, %s', (_, features) => {
  it('reports a change that a logout overtakes', async () => {
    const { tab, store, result } = await setUp(...features);
    patchState(store, { draft: 'last words' });
    tab.user.set(null);
    expect(await result()).toEqual({ sent: [], errors: ['dropped'] });
  });

  it('sends that change first, if the logout waits for unsaved work', async () => {
    const { tab, store, result } = await setUp(...features);
    patchState(store, { draft: 'last words' });
    await tab.inject(injectUnsaved).whenSaved();
    tab.user.set(null);
    expect(await result()).toEqual({ sent: ['ann: last words'], errors: [] });
  });

  it('reports nothing if its params have been sent', async () => {
    const { tab, store, result } = await setUp(...features);
    patchState(store, { draft: 'done' });
    await result();
    tab.user.set('bob');
    expect(await result()).toEqual({ sent: ['ann: done'], errors: [] });
  });
});

it('a patch right after a switch is sent where it is carried over', async () => {
  const { tab, store, result } = await setUp(withReset());
  tab.user.set('bob');
  patchState(store, { draft: 'own' });
  expect(await result()).toEqual({ sent: ['bob: own'], errors: [] });
});

it.each(['before', 'after'])('a signal that is set just %s a switch is reported, not sent', async (order) => {
  const { tab, run, result } = await setUp();
  const draft = signal<string | undefined>(undefined);
  tab.inject(() => asyncMutation({ run, params: draft }));
  tab.tick();
  if (order === 'before') draft.set('whose?');
  tab.user.set('bob');
  if (order === 'after') draft.set('whose?');
  expect(await result()).toEqual({ sent: [], errors: ['dropped'] });
  draft.set('own');
  expect((await result()).sent).toEqual(['bob: own']);
});

it('the params that resetAll() brings are no write of the user who leaves', async () => {
  const tab = await openTab();
  const run = jest.fn();
  const withSave = withAsyncProcess((store: any) => ({ save: asyncMutation({ run, params: store.draft }) }));
  const store = tab.create(storeOf(withState({ draft: '' }), withSave, withReset()));
  patchState(store, { draft: 'saved' });
  tab.tick();
  await settle();
  tab.inject(injectResetAll)();
  tab.user.set(null);
  tab.tick();
  await settle();
  expect([run.mock.calls.map(([draft]) => draft), tab.errors]).toEqual([['saved'], []]);
});
