import { patchState, withState } from '@ngrx/signals';
import { injectUnsaved, provideUnsavedWarning } from 'ngrx-snap';
import { asyncMutation, withAsyncProcess } from 'ngrx-snap/async';
import { MemoryStorageProvider, withStorage } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { Disk, SlowDisk } from '../../storage/spec/support';
import { flushMicrotasks } from '../support/promises';
import { openTab, stateIn } from '../support/tabs';
import { drafts, settle, storeOf, withRows } from './support';

const stored = withStorage('notes', MemoryStorageProvider);
const Notes = storeOf(withState({ note: '' }), stored);

describe('injectUnsaved', () => {
  it('counts each row of a write, of a destroyed store too, and no read', async () => {
    const tab = await openTab();
    const { count } = tab.inject(injectUnsaved);
    const source = fakeSource([]);
    source.hold();
    const store = tab.create(storeOf(withRows(source)));
    store.getAll();
    store.createMany(drafts(3));
    store.destroy();
    expect(count()).toBe(3);
    source.held('create')[0].release();
    await flushMicrotasks();
    expect(count()).toBe(2);
    source.release();
    await flushMicrotasks();
    expect(count()).toBe(0);
  });

  it('counts a save from the change until the provider has it', async () => {
    const disk = new SlowDisk();
    const tab = await openTab({ memory: disk });
    const { count } = tab.inject(injectUnsaved);
    const store = tab.create(Notes);
    const counts = [count()];
    await disk.finish();
    patchState(store, { note: 'a' });
    counts.push(count());
    await settle();
    counts.push(count());
    await disk.finish();
    expect([...counts, count()]).toEqual([0, 1, 1, 0]);
  });

  it('hurries debounced work, and waits for the save that follows a write', async () => {
    const tab = await openTab();
    const withSave = withAsyncProcess((view: any) => ({
      save: asyncMutation({
        run: async (note: string) => note,
        debounceTime: 5000,
        onSuccess: (note) => patchState(view, { note }),
      }),
    }));
    const store = tab.create(storeOf(withState({ note: '' }), withSave, withRows(fakeSource([])), stored));
    store.save('a');
    store.createOne({ title: 'New' });
    await tab.inject(injectUnsaved).whenSaved();
    expect(stateIn(tab.memory, 'ann:notes')).toMatchObject({ note: 'a', ids: [1] });
  });

  it('tries a failed save once more, and waits until one succeeds', async () => {
    const disk = new Disk();
    const tab = await openTab({ memory: disk });
    const store = tab.create(Notes);
    const saved = jest.fn();
    disk.fail.set = new Error('Down');
    patchState(store, { note: 'a' });
    await settle();
    void tab.inject(injectUnsaved).whenSaved().then(saved);
    await settle();
    expect([saved.mock.calls.length, tab.errors.length]).toEqual([0, 2]);

    disk.fail = {};
    window.dispatchEvent(new Event('online'));
    await flushMicrotasks();
    expect([saved.mock.calls.length, disk.state('ann:notes')]).toEqual([1, { note: 'a' }]);
  });

  it('does not wait for storage that the browser blocks', async () => {
    const disk = new Disk();
    disk.fail.get = new DOMException('Blocked', 'SecurityError');
    const tab = await openTab({ memory: disk });
    const unsaved = tab.inject(injectUnsaved);
    patchState(tab.create(Notes), { note: 'a' });
    await unsaved.whenSaved();
    expect(unsaved.count()).toBe(0);
  });
});

describe('provideUnsavedWarning', () => {
  const asks = () => !window.dispatchEvent(new Event('beforeunload', { cancelable: true }));
  const providers = () => [provideUnsavedWarning()];

  it('asks, and listens, only while something is unsaved', async () => {
    const [added, removed] = [
      jest.spyOn(window, 'addEventListener'),
      jest.spyOn(window, 'removeEventListener'),
    ];
    const listeners = () =>
      [added, removed].map((spy) => spy.mock.calls.filter(([type]) => type === 'beforeunload').length);
    const store = (await openTab({ providers })).create(storeOf(withRows(fakeSource([]))));
    expect([asks(), listeners()]).toEqual([false, [0, 0]]);
    const run = store.createOne({ title: 'New' });
    expect(asks()).toBe(true);
    await run;
    expect([asks(), listeners()]).toEqual([false, [1, 1]]);
  });

  it.each([
    [Disk, false],
    [SlowDisk, true],
  ])('about a debounced save to %p: %p', async (Provider, expected) => {
    const disk = new Provider();
    const store = (await openTab({ providers, memory: disk })).create(Notes);
    if (disk instanceof SlowDisk) await disk.finish();
    patchState(store, { note: 'a' });
    expect(asks()).toBe(expected);
  });
});
