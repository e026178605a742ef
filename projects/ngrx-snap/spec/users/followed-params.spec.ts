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

it('a change that resetAll() takes away before it is sent is reported', async () => {
  const { tab, store, result } = await setUp(withReset());
  patchState(store, { draft: 'last words' });
  tab.inject(injectResetAll)();
  tab.user.set(null);
  expect(await result()).toEqual({ sent: [], errors: ['dropped'] });
});

it('a change that resetAll() leaves is reported when the logout follows', async () => {
  const { tab, store, result } = await setUp();
  patchState(store, { draft: 'last words' });
  tab.inject(injectResetAll)();
  tab.user.set(null);
  expect(await result()).toEqual({ sent: [], errors: ['dropped'] });
});

it('whenSaved() sends a change that follows a reset', async () => {
  const { tab, store, result } = await setUp(withReset());
  store.resetState();
  patchState(store, { draft: 'first' });
  await tab.inject(injectUnsaved).whenSaved();
  tab.user.set(null);
  expect(await result()).toEqual({ sent: ['ann: first'], errors: [] });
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
  tab.tick();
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
  patchState(store, { draft: 'typed' });
  await tab.inject(injectUnsaved).whenSaved();
  tab.user.set(null);
  expect(await result()).toEqual({ sent: ['ann: typed', 'ann: uploaded'], errors: [] });
});

it('a dropped change is not sent when the reset for the next user gives it anew', async () => {
  const tab = await openTab();
  const run = jest.fn();
  const text = signal('');
  const store = tab.create(storeOf(withState({ view: { language: 'en' } }), withReset()));
  const params = () => (text() ? { text: text(), language: store.view().language } : undefined);
  tab.inject(() => asyncMutation({ run, params }));
  patchState(store, { view: { language: 'de' } });
  tab.tick();
  text.set('secret');
  tab.become('bob');
  await settle();
  expect([run.mock.calls, tab.errors.map(({ code }) => code)]).toEqual([[], ['dropped']]);
});

it('params are not read before a component could have its inputs', async () => {
  const tab = await openTab();
  const run = jest.fn();
  const component: { id?: number } = {};
  tab.inject(() => asyncMutation({ run, params: () => component.id }));
  void tab.inject(injectUnsaved).whenSaved();
  component.id = 7;
  tab.tick();
  expect(run.mock.calls.map(([id]) => id)).toEqual([7]);
});

it('resetAll() in the tick of a login leaves the write that the login causes', async () => {
  const tab = await openTab({ user: null });
  const run = jest.fn();
  const params = () => tab.user() ?? undefined;
  tab.create(
    storeOf(
      withAsyncProcess(() => ({ register: asyncMutation({ run, params }) })),
      withReset(),
    ),
  );
  tab.tick();
  tab.user.set('ann');
  tab.inject(injectResetAll)();
  tab.tick();
  await settle();
  expect([run.mock.calls.map(([user]) => user), tab.errors]).toEqual([['ann'], []]);
});

it("the next user's patch of something else does not send what the reset has left", async () => {
  const tab = await openTab();
  const run = jest.fn();
  const withSave = withAsyncProcess((store: any) => ({
    save: asyncMutation({ run, params: () => ({ text: store.editor().text }) }),
  }));
  const store = tab.create(storeOf(withState({ editor: { text: '' } }), withSave, withReset()));
  patchState(store, { editor: { text: 'mine' } });
  tab.tick();
  await settle();
  tab.become('bob');
  patchState(store, { editor: { text: '', isOpen: true } });
  tab.tick();
  await settle();
  expect(run.mock.calls.map(([{ text }]) => text)).toEqual(['mine']);
});

it('whenSaved() ends although each answer changes the params', async () => {
  const tab = await openTab();
  const version = signal<number | undefined>(undefined);
  const run = async (sent: number) => Math.min(sent + 1, 100);
  tab.inject(() =>
    asyncMutation({
      run,
      params: version,
      debounceTime: 1000,
      onSuccess: (next: number) => version.set(next),
    }),
  );
  tab.tick();
  version.set(1);
  await tab.inject(injectUnsaved).whenSaved();
  expect(version()).toBe(6);
});
