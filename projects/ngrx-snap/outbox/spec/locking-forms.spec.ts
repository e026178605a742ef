// With `locking`, a form's save, its undo and a mended retry change only what the user has changed in the form.
import { patchState } from '@ngrx/signals';
import { updateEntity } from '@ngrx/signals/entities';
import { byVersion } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { fakeSource } from 'ngrx-snap/testing';
import { Browser, settle, storeIn } from './browser';

const opened = { id: 1, count: 0, price: 0, note: 'first', version: 1 };

async function oneRow() {
  const browser = new Browser();
  const source = fakeSource<any>([opened], { version: 'version' });
  let page: any;
  async function reload({ loads = true, outbox = {} } = {}) {
    page?.kill();
    page = await browser.open();
    const more = [withUndoRedo({ collections: [''] } as any)];
    const store = storeIn(page, source, { crud: { locking: byVersion<any>('version') }, outbox, more });
    await Promise.all([loads && store.getAll(), settle()]);
    return store;
  }
  function theirs(changes: object) {
    const [row] = source.rows;
    source.rows = [{ ...row, ...changes, version: row.version + 1 }];
  }
  function failPatches(...statuses: number[]) {
    for (const status of statuses) source.failNext('patch', { status });
  }
  function failUpdate(status: number) {
    source.failNext('update', { status });
  }
  /** The server's row and the codes of the refused writes, once nothing waits. */
  async function inTheEnd(store: any) {
    await settle(200_000);
    return { ...source.rows[0], failed: store.outbox.failed().map(({ error }: any) => error.code) };
  }
  return { store: await reload(), browser, source, reload, theirs, failPatches, failUpdate, inTheEnd };
}

describe.each(['patchOne', 'updateOne'])('the undo of a whole form, saved with %s', (save) => {
  it.each([
    ['sent again', { note: 'theirs' }],
    ['found done', { note: 'theirs', count: 1 }],
  ])('keeps their change if the save was %s, and so does its redo', async (_, changes) => {
    const { store, theirs, inTheEnd } = await oneRow();
    theirs(changes);
    await store[save]({ ...opened, count: 1 }).unwrap();
    store.undo();
    expect(await inTheEnd(store)).toMatchObject({ count: 0, note: 'theirs', failed: [] });
    store.redo();
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'theirs', failed: [] });
  });

  it('is redone without their changes, if it was made before the save was sent', async () => {
    const { store, browser, theirs, inTheEnd } = await oneRow();
    theirs({ note: 'theirs', star: true });
    await store.getAll();
    browser.network = 'offline';
    await store[save]({ ...opened, count: 1 });
    store.undo();
    await browser.comeOnline();
    expect(await inTheEnd(store)).toMatchObject({ count: 0, note: 'theirs', star: true });
    store.redo();
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'theirs', star: true, failed: [] });
  });

  it('does not bring back a value that they have taken back', async () => {
    const { store, theirs, inTheEnd } = await oneRow();
    theirs({ note: 'typo' });
    await store.getAll();
    theirs({ note: 'first', price: 9 });
    await store[save]({ ...opened, count: 1 }).unwrap();
    store.undo();
    expect(await inTheEnd(store)).toMatchObject({ count: 0, note: 'first', price: 9 });
  });
});

it.each([
  [{ note: 'mine' }, { failed: ['conflict'] }],
  [
    { ...opened, count: 1, price: 5 },
    { price: 5, failed: [] },
  ],
])(
  'a form that outlasts a reload is not based on a change that it never showed: %j',
  async (form, result) => {
    const { store, reload, theirs, failPatches, inTheEnd } = await oneRow();
    failPatches(502, 503, 503);
    await store.patchOne({ id: 1, version: 1, count: 1 });
    // The patch has arrived, and only its answer was lost.
    theirs({ count: 1 });
    theirs({ note: 'theirs' });
    await store.getAll();
    await store.patchOne({ id: 1, star: true });

    const next = await reload();
    await next.patchOne({ id: 1, version: 1, ...form });
    expect(await inTheEnd(next)).toMatchObject({ note: 'theirs', star: true, ...result });
  },
);

describe('a whole form does not make their change its own', () => {
  it('for an older form that is saved after it', async () => {
    const { store, theirs, inTheEnd } = await oneRow();
    theirs({ note: 'theirs' });
    await store.getAll();
    await store.patchOne({ ...store.entities()[0], count: 1 });
    await store.patchOne({ ...opened, count: 1, price: 5 });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, price: 5, note: 'theirs', failed: [] });
  });

  it('for a form that is opened while it waits', async () => {
    const { store, browser, theirs, inTheEnd } = await oneRow();
    theirs({ note: 'theirs' });
    await store.getAll();
    browser.network = 'offline';
    await store.patchOne({ ...opened, count: 1 });
    const [form] = store.entities();
    await browser.comeOnline();
    await settle(200_000);
    await store.patchOne({ ...form, price: 5 });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, price: 5, note: 'theirs', failed: [] });
  });
});

describe.each(['patchOne', 'updateOne'])('a whole form that had a conflict, saved with %s', (save) => {
  /** They have changed `count` and `note` as version 2. */
  async function conflicting() {
    const context = await oneRow();
    const { store, theirs, failPatches, failUpdate } = context;
    (save === 'patchOne' ? failPatches : failUpdate)(503);
    await store[save]({ ...opened, count: 1 });
    theirs({ count: 7, note: 'theirs' });
    await settle(200_000);
    return { ...context, refused: store.outbox.failed()[0] };
  }

  it.each([
    [undefined, 1],
    [{ count: 8, version: 2 }, 8],
    [{ ...opened, count: 8 }, 8],
    [opened, 0],
    [{ count: 8, note: 'first', version: 1 }, 8],
  ])('overwrites only what the user has edited, when retried with %j', async (fields, count) => {
    const { store, refused, theirs, inTheEnd } = await conflicting();
    theirs({ price: 9 });
    await store.getAll();
    await store.outbox.retry(refused.id, fields);
    expect(await inTheEnd(store)).toMatchObject({ count, note: 'theirs', price: 9, failed: [] });
  });

  it('keeps their change when its own fields are handed back with one of them mended', async () => {
    const { store, refused, inTheEnd } = await conflicting();
    await store.outbox.retry(refused.id, { ...refused.fields, count: 2 });
    expect(await inTheEnd(store)).toMatchObject({ count: 2, note: 'theirs', failed: [] });
  });

  const { version: _, ...unversioned } = opened;
  it.each([
    ['the same form', () => ({ ...opened, count: 8 })],
    ['the same form without its version', () => ({ ...unversioned, count: 8 })],
    ['a form without id and version', () => ({ count: 8, price: 0, note: 'first' })],
    ['`conflict.mine`', ({ version: _, ...mine }) => ({ ...mine, count: 8 })],
  ])('keeps their changes through two retries with %s', async (_, form: (mine: any) => object) => {
    const { store, theirs, inTheEnd } = await conflicting();
    const retry = ([{ id, error }] = store.outbox.failed()) =>
      store.outbox.retry(id, form(error.conflict.mine));
    theirs({ count: 9, note: 'later' });
    await retry();
    expect(await inTheEnd(store)).toMatchObject({ count: 9, failed: ['conflict'] });
    await retry();
    expect(await inTheEnd(store)).toMatchObject({ count: 8, note: 'later', failed: [] });
  });

  it('keeps a later change when retried with `conflict.theirs` without its version', async () => {
    const { store, refused, theirs, inTheEnd } = await conflicting();
    theirs({ note: 'later' });
    await store.getAll();
    const { version: _, ...form } = refused.error.conflict.theirs;
    await store.outbox.retry(refused.id, { ...form, count: 8 });
    expect(await inTheEnd(store)).toMatchObject({ count: 8, note: 'later', failed: [] });
  });

  it('overwrites only its edit if the row is not loaded', async () => {
    const { refused, reload, inTheEnd } = await conflicting();
    const next = await reload({ loads: false });
    await next.outbox.retry(refused.id);
    expect(await inTheEnd(next)).toMatchObject({ count: 1, note: 'theirs', failed: [] });
  });

  it('keeps an edit that the user has made since', async () => {
    const { store, browser, refused, inTheEnd } = await conflicting();
    browser.network = 'offline';
    await store.patchOne({ id: 1, price: 5 });
    await store.outbox.retry(refused.id);
    await browser.comeOnline();
    expect(await inTheEnd(store)).toMatchObject({ count: 1, price: 5, note: 'theirs', failed: [] });
  });

  it('sends a field that is handed in, even with the value that the form had', async () => {
    const { store, refused, inTheEnd } = await conflicting();
    await store.outbox.retry(refused.id, { note: 'first' });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'first', failed: [] });
  });

  it('has a new conflict if its edit has changed after the version that a retry names', async () => {
    const { store, refused, theirs, inTheEnd } = await conflicting();
    theirs({ count: 9 });
    await store.getAll();
    await store.outbox.retry(refused.id, { price: 3, version: 2 });
    expect(await inTheEnd(store)).toMatchObject({ count: 9, failed: ['conflict'] });
  });

  it.each([true, false])(
    'keeps a change made after the version that a retry names (loaded: %s)',
    async (loads) => {
      const { refused, reload, theirs, inTheEnd } = await conflicting();
      theirs({ note: 'later' });
      const next = await reload({ loads });
      await next.outbox.retry(refused.id, { ...refused.error.conflict.theirs, count: 8 });
      expect(await inTheEnd(next)).toMatchObject({ count: 8, note: 'later', failed: [] });
    },
  );
});

describe('an edit that takes back an unconfirmed write', () => {
  it.each(['discarded', 'refused'])('is sent if that write has arrived, and is then %s', async (end) => {
    const { store, browser, theirs, failPatches, inTheEnd } = await oneRow();
    failPatches(502, ...(end === 'refused' ? [403] : []));
    await store.patchOne({ id: 1, count: 1 });
    theirs({ count: 1 });
    browser.network = 'offline';
    await store.patchOne({ id: 1, count: 0 });
    if (end === 'discarded') await store.outbox.discard(store.outbox.waiting()[0].id);
    await browser.comeOnline();
    expect((await inTheEnd(store)).count).toBe(0);
  });

  it('is sent when it is the mend of that write', async () => {
    const { store, theirs, failPatches, inTheEnd } = await oneRow();
    failPatches(502, 403);
    await store.patchOne({ id: 1, count: 1 });
    theirs({ count: 1 });
    await settle(200_000);
    await store.outbox.retry(store.outbox.failed()[0].id, { count: 0 });
    expect(await inTheEnd(store)).toMatchObject({ count: 0, failed: [] });
  });

  it('is still an edit when both are refused and retried', async () => {
    const { store, theirs, failPatches, inTheEnd } = await oneRow();
    failPatches(502);
    await store.patchOne({ id: 1, count: 1 });
    await store.patchOne({ id: 1, count: 0, price: 1 });
    theirs({ count: 7, price: 7 });
    expect(await inTheEnd(store)).toMatchObject({ failed: ['conflict', 'conflict'] });
    for (const { id } of store.outbox.failed()) await store.outbox.retry(id);
    expect(await inTheEnd(store)).toMatchObject({ count: 0, price: 1, failed: [] });
  });

  it('can be taken back in turn, after that write is discarded', async () => {
    const { store, browser, theirs, failPatches, inTheEnd } = await oneRow();
    failPatches(503);
    await store.patchOne({ id: 1, count: 1 });
    browser.network = 'offline';
    await store.patchOne({ id: 1, count: 0 });
    await store.outbox.discard(store.outbox.waiting()[0].id);
    await store.patchOne({ id: 1, count: 1 });
    theirs({ note: 'theirs' });
    await browser.comeOnline();
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'theirs', failed: [] });
  });

  it('is sent behind an undo whose answer was lost', async () => {
    const { store, theirs, failUpdate, inTheEnd } = await oneRow();
    await store.updateOne({ ...opened, price: 2 }).unwrap();
    failUpdate(502);
    store.undo();
    await settle();
    // The undo has arrived.
    theirs({ price: 0 });
    await store.patchOne({ id: 1, price: 2 });
    expect(await inTheEnd(store)).toMatchObject({ price: 2, failed: [] });
  });
});

describe.each(['patchOne', 'updateOne'])('a form with more fields than the list, saved with %s', (save) => {
  async function listThenDetail() {
    const context = await oneRow();
    const { source, reload } = context;
    source.rows = [{ id: 1, count: 0, price: 0, version: 1 }];
    const store = await reload();
    await store.getAll();
    source.rows = [opened];
    await store.getOne(1, { force: true }).unwrap();
    return { ...context, store };
  }

  it('can clear such a field, and undo that', async () => {
    const { store, inTheEnd } = await listThenDetail();
    await store[save]({ ...opened, note: undefined, count: 1 }).unwrap();
    expect((await inTheEnd(store)).note).toBeUndefined();
    store.undo();
    expect(await inTheEnd(store)).toMatchObject({ count: 0, note: 'first', failed: [] });
  });

  /** They change `note`, and a list brings the row's new version without it. */
  async function withOldNote() {
    const context = await listThenDetail();
    const { store, source, theirs } = context;
    theirs({ note: 'theirs' });
    source.getAll = async () => source.rows.map(({ note: _, ...item }) => item);
    await store.getAll();
    await store.getAll();
    return { ...context, form: store.entities()[0] };
  }

  it.each([
    [{ count: 1 }, { count: 1, failed: [] }],
    [{ note: 'mine' }, { failed: ['conflict'] }],
  ])('keeps their change of such a field, which a later list has not shown: %j', async (edit, result) => {
    const { store, form, inTheEnd } = await withOldNote();
    store[save]({ ...form, ...edit });
    expect(await inTheEnd(store)).toMatchObject({ note: 'theirs', ...result });
  });

  it.each([
    ['theirs', { count: 1, note: 'theirs', failed: [] }],
    ['mine', { count: 1, note: 'mine', failed: [] }],
    // The form may be from before that read, or put the old value back.
    ['first', { count: 0, note: 'theirs', failed: ['conflict'] }],
  ])('is saved with "%s" in such a field, once that is read again', async (note, result) => {
    const { store, form, theirs, inTheEnd } = await withOldNote();
    await store.getOne(1, { force: true });
    theirs({ price: 9 });
    await store.getAll();
    store[save]({ ...form, count: 1, note });
    expect(await inTheEnd(store)).toMatchObject({ price: 9, ...result });
  });

  it('can overwrite such a field after its conflict', async () => {
    const { store, form, inTheEnd } = await withOldNote();
    expect((await store[save]({ ...form, note: 'mine' })).error.code).toBe('conflict');
    await store[save]({ ...form, note: 'mine' }).unwrap();
    expect((await inTheEnd(store)).note).toBe('mine');
  });

  it.each([
    ['getOne', (store: any) => store.getOne(1)],
    [
      'a refused write',
      (store: any, source: any) => (
        source.failNext('patch', { status: 422 }),
        store.patchOne({ id: 1, price: 5 })
      ),
    ],
    ['a push', (store: any) => patchState(store, updateEntity<any>({ id: 1, changes: { note: 'theirs' } }))],
  ])('does not guess what the old value of such a field means, once %s has renewed it', async (_, renew) => {
    const { store, source, form, inTheEnd } = await withOldNote();
    await renew(store, source);
    expect((await store[save](form)).error.conflict.fields).toEqual(['note']);
    await store.patchOne({ id: 1, note: 'first' }).unwrap();
    expect((await inTheEnd(store)).note).toBe('first');
  });

  it('takes such a field for untouched once it has been filled with the newer value', async () => {
    const { store, form, theirs, inTheEnd } = await withOldNote();
    expect((await store[save]({ ...form, note: 'mine' })).error.code).toBe('conflict');
    const [refilled] = store.entities();
    theirs({ note: 'later' });
    await store.getAll();
    store[save]({ ...refilled, count: 1 });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'later', failed: [] });
  });

  it('keeps a field that they have added through its second save', async () => {
    const { store, source, form, inTheEnd } = await withOldNote();
    source.rows = [{ ...source.rows[0], tags: ['theirs'] }];
    for (const count of [1, 2]) await store[save]({ ...form, count }).unwrap();
    expect(await inTheEnd(store)).toMatchObject({ count: 2, tags: ['theirs'] });
  });

  it('deletes such a row without reading it', async () => {
    const { store, source } = await withOldNote();
    const before = source.calls.length;
    await store.deleteOne(1).unwrap();
    expect(source.calls.slice(before).map(({ name }) => name)).toEqual(['delete']);
  });

  it('conflicts on such a field in its second save too', async () => {
    const { store, form, inTheEnd } = await withOldNote();
    await store[save]({ ...form, count: 1 }).unwrap();
    store[save]({ ...form, count: 1, note: 'mine' });
    expect(await inTheEnd(store)).toMatchObject({ note: 'theirs', failed: ['conflict'] });
  });

  it('gives way to their change of such a field', async () => {
    const { store, theirs, inTheEnd } = await listThenDetail();
    theirs({ note: 'theirs' });
    await store[save]({ ...opened, count: 1 }).unwrap();
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'theirs', failed: [] });
  });
});

describe('a retry that names a version', () => {
  /** The patch is refused, and then the store reads their changes as version 2. */
  async function refused(patch: object, changes: object) {
    const context = await oneRow();
    const { store, theirs, failPatches } = context;
    failPatches(503, 422);
    await store.patchOne({ id: 1, ...patch });
    await settle(200_000);
    theirs(changes);
    await store.getAll();
    return { ...context, retry: (fields: object) => store.outbox.retry(store.outbox.failed()[0].id, fields) };
  }

  it('replaces the values that the user has seen in it', async () => {
    const { store, retry, inTheEnd } = await refused({ count: -1 }, { count: 7, note: 'theirs' });
    await retry({ count: 1, note: 'first', version: 2 });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'first', failed: [] });
  });

  it('leaves the fields that are not mended on their old base', async () => {
    const { store, retry, inTheEnd } = await refused({ ...opened, count: -1 }, { note: 'theirs' });
    await retry({ count: 1, version: 2 });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'theirs', failed: [] });
  });

  it('gives its base to a form after a reload', async () => {
    const { retry, reload, theirs, failPatches, inTheEnd } = await refused({ count: -1 }, { note: 'theirs' });
    failPatches(503, 503);
    await retry({ count: 1, version: 2 });
    theirs({ star: true });
    const next = await reload();
    await next.patchOne({ id: 1, version: 2, price: 5 });
    expect(await inTheEnd(next)).toMatchObject({
      count: 1,
      price: 5,
      note: 'theirs',
      star: true,
      failed: [],
    });
  });

  it('lets a form after a reload change a field back', async () => {
    const { retry, reload, theirs, failPatches, inTheEnd } = await refused({ count: -1 }, { note: 'theirs' });
    failPatches(503, 503);
    await retry({ count: 1, version: 2 });
    theirs({ price: 9 });
    const next = await reload();
    await next.patchOne({ id: 1, version: 2, note: 'first' });
    expect(await inTheEnd(next)).toMatchObject({ count: 1, price: 9, note: 'first', failed: [] });
  });

  it('can be followed by one that names the first version', async () => {
    const { store, retry, failPatches, inTheEnd } = await refused(
      { ...opened, count: -1 },
      { note: 'theirs' },
    );
    failPatches(422);
    await retry({ ...store.entities()[0], count: -2 });
    await settle(200_000);
    await retry({ ...opened, count: 1 });
    expect(await inTheEnd(store)).toMatchObject({ count: 1, note: 'theirs', failed: [] });
  });

  it('has a conflict if the page has never read that version, and the row has changed since', async () => {
    const { store, reload, theirs, inTheEnd } = await refused({ ...opened, count: -1 }, { note: 'theirs' });
    const [[form], [{ id }]] = [store.entities(), store.outbox.failed()];
    theirs({ price: 9 });
    const next = await reload();
    await next.outbox.retry(id, { ...form, count: 1, note: 'first' });
    expect(await inTheEnd(next)).toMatchObject({ price: 9, failed: ['conflict'] });
  });

  it('overwrites the conflict that the user has seen, and not a later change', async () => {
    const { store, theirs, failPatches, inTheEnd } = await oneRow();
    failPatches(503);
    await store.patchOne({ id: 1, count: 1 });
    theirs({ count: 7 });
    await settle(200_000);
    const [{ id, error }] = store.outbox.failed();
    theirs({ note: 'later' });
    await store.getAll();
    await store.outbox.retry(id, { ...error.conflict.theirs, count: 8 });
    expect(await inTheEnd(store)).toMatchObject({ count: 8, note: 'later', failed: [] });
  });
});

describe.each(['patchOne', 'updateOne'])('a whole form that waits, saved with %s', (save) => {
  async function waiting() {
    const context = await oneRow();
    const { store, failPatches, failUpdate } = context;
    for (const status of [503, 503]) (save === 'patchOne' ? failPatches : failUpdate)(status);
    await store[save]({ ...opened, count: 1 });
    return context;
  }

  it('shows only its edit on a newer row, also after a reload', async () => {
    const { store, reload, theirs } = await waiting();
    theirs({ note: 'theirs' });
    await store.getAll();
    const shown = [{ ...opened, count: 1, note: 'theirs', version: 2 }];
    expect([store.entities(), (await reload()).entities()]).toEqual([shown, shown]);
  });

  it('does not let a later form overwrite the change that it hides', async () => {
    const { store, theirs, inTheEnd } = await waiting();
    theirs({ count: 7 });
    await store.getAll();
    const [form] = store.entities();
    theirs({ note: 'theirs' });
    await store.getAll();
    await store[save]({ ...form, price: 5 });
    expect(await inTheEnd(store)).toMatchObject({ count: 7, failed: ['conflict', 'conflict'] });
  });

  it('keeps its edit, and their change, through a migration that renames them', async () => {
    const { source, reload, inTheEnd } = await waiting();
    const renamed = ({ count, note, ...rest }: any) => ({ ...rest, amount: count, text: note });
    source.rows = [renamed({ ...opened, note: 'theirs', version: 2 })];
    const migrations = { 1: (write: any) => ({ ...write, fields: renamed(write.fields) }) };
    const next = await reload({ outbox: { version: 1, migrations } });
    expect(await inTheEnd(next)).toMatchObject({ amount: 1, text: 'theirs', failed: [] });
  });
});

it('a refused form is retried without a conflict on what the server has stamped since', async () => {
  const { store, source, theirs, failUpdate, inTheEnd } = await oneRow();
  const { patch } = source as any;
  source.patch = (id, changes, call) => patch(id, { ...changes, savedAt: 1 }, call);
  theirs({ savedAt: 0 });
  await store.getAll();
  const [form] = store.entities();
  for (const status of [503, 422]) failUpdate(status);
  await store.updateOne({ ...form, count: -1 });
  await settle(200_000);
  await store.patchOne({ id: 1, price: 5 });
  theirs({ note: 'theirs', savedAt: 2 });
  await store.outbox.retry(store.outbox.failed()[0].id, { ...form, count: 1 });
  expect(await inTheEnd(store)).toMatchObject({ count: 1, price: 5, note: 'theirs', failed: [] });
});

it.each(['behind the create', 'after it'])(
  'a form on a draft, saved %s, keeps what the server has filled in',
  async (when) => {
    const { store, source } = await oneRow();
    const { create } = source as any;
    source.create = (draft, call) => create({ ...draft, number: 'INV-1' }, call);
    source.failNext('create', { status: 502 });
    const { value: form } = await store.createOne({ id: 2, price: 0, number: null, version: 0 });
    if (when === 'after it') await settle(200_000);
    await store.updateOne({ ...form, price: 5 });
    await settle(200_000);
    expect(source.rows[1]).toMatchObject({ number: 'INV-1', price: 5 });
  },
);

it.each([
  ['at once', 1],
  ['after an edit', 2],
])("a patch is not compared with the draft, if the row gets the draft's version %s", async (_, version) => {
  const { store, source } = await oneRow();
  const { create } = source as any;
  source.create = (draft, call) => create({ ...draft, note: 'filled in' }, call);
  await store.createOne({ id: 2, count: 0, note: null, version }).unwrap();
  if (version > 1) await store.patchOne({ id: 2, count: 1 }).unwrap();
  await store.patchOne({ id: 2, version, note: null }).unwrap();
  expect(source.rows[1].note).toBeNull();
});
