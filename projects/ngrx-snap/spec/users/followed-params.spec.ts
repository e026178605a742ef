import { signal } from '@angular/core';
import { patchState, withState } from '@ngrx/signals';
import { injectResetAll, injectUnsaved, provideUser, withReset } from 'ngrx-snap';
import { asyncMutation, withAsyncProcess } from 'ngrx-snap/async';
import { withStorage } from 'ngrx-snap/storage';
import { Disk, SlowDisk } from '../../storage/spec/support';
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

it.each<[string, (store: any) => void]>([
  ['it has just been made', () => undefined],
  ['it has just been reset', (store) => store.resetState()],
])('whenSaved() sends the change of a store although %s', async (_, prepare) => {
  const tab = await openTab();
  const run = jest.fn();
  const withSave = withAsyncProcess((store: any) => ({ save: asyncMutation({ run, params: store.draft }) }));
  const store = tab.create(storeOf(withState({ draft: undefined }), withSave, withReset()));
  prepare(store);
  patchState(store, { draft: 'first' });
  await tab.inject(injectUnsaved).whenSaved();
  expect(run.mock.calls.map(([draft]) => draft)).toEqual(['first']);
});

it('whenSaved() waits for a change that waits for hydration', async () => {
  const disk = new SlowDisk();
  const tab = await openTab({
    providers: (user) => [provideUser(() => user), { provide: Disk, useValue: disk }],
  });
  const run = jest.fn();
  const withSave = withAsyncProcess((store: any) => ({ save: asyncMutation({ run, params: store.draft }) }));
  const stored = withStorage<any>('theme', Disk, { pick: ['theme'] });
  const store = tab.create(storeOf(withState({ draft: undefined, theme: '' }), withSave, stored));
  patchState(store, { draft: 'early' });
  const onSaved = jest.fn(() => run.mock.calls.length);
  void tab.inject(injectUnsaved).whenSaved().then(onSaved);
  await settle();
  await disk.finish();
  tab.tick();
  await settle();
  expect(onSaved).toHaveReturnedWith(1);
});

it("whenSaved() waits for a change that another write's answer makes", async () => {
  const { tab, store, result } = await setUp();
  const onSuccess = (draft: string) => patchState(store, { draft });
  tab.inject(() => asyncMutation({ run: async () => 'uploaded', onSuccess }))();
  await tab.inject(injectUnsaved).whenSaved();
  tab.user.set(null);
  expect(await result()).toEqual({ sent: ['ann: uploaded'], errors: [] });
});

it("a dropped change is not sent when the next user's reset or patch gives it anew", async () => {
  const tab = await openTab();
  const run = jest.fn();
  const text = signal('');
  const store = tab.create(storeOf(withState({ view: { language: 'en', isOpen: false } }), withReset()));
  const params = () => (text() ? { text: text(), language: store.view().language } : undefined);
  tab.inject(() => asyncMutation({ run, params }));
  patchState(store, { view: { language: 'de', isOpen: false } });
  tab.tick();
  text.set('secret');
  tab.become('bob');
  patchState(store, { view: { language: 'en', isOpen: true } });
  tab.tick();
  await settle();
  expect([run.mock.calls, tab.errors.map(({ code }) => code)]).toEqual([[], ['dropped']]);
});
