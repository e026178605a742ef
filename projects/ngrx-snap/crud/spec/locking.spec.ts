import { provideHttpClient } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { patchState } from '@ngrx/signals';
import { updateEntity } from '@ngrx/signals/entities';
import { provideAsyncDefaults } from 'ngrx-snap/async';
import { byEtag, byVersion, restSource } from 'ngrx-snap/crud';
import { withUndoRedo } from 'ngrx-snap/history';
import { serve } from '../../spec/support/http-server';
import { flushMicrotasks } from '../../spec/support/promises';
import { codeOf, listed } from './support';

const first = { id: 1, title: 'One', price: 1, version: 1 };

describe('byVersion', () => {
  async function locked({ fake = {}, ...options }: any = {}) {
    const context = await listed({
      rows: [first, { ...first, id: 2 }],
      fake: { version: 'version', ...fake },
      locking: byVersion('version'),
      ...options,
    });
    const { source } = context;
    /** Somebody else changes row 1. */
    const theirs = (changes: object) => {
      source.rows = source.rows.map((row) =>
        row.id === 1 ? { ...row, ...changes, version: row.version + 1 } : row,
      );
    };
    const sent = () => source.calls.slice(1).map(({ name, status }) => `${name} ${status}`);
    return { ...context, theirs, sent };
  }

  it('lets quick saves, a stale form and an undo follow each other', async () => {
    const { store, source, sent } = await locked({ after: [withUndoRedo({ collections: [''] } as any)] });
    await Promise.all([store.patchOne({ id: 1, price: 2 }), store.patchOne({ id: 1, price: 3 })]);
    await store.updateOne({ ...first, price: 4 });
    store.undo();
    await flushMicrotasks();
    await store.deleteOne(2);
    expect(sent().filter((call) => !call.endsWith('answered'))).toEqual([]);
    expect([source.rows, source.calls[1].args]).toEqual([
      [{ ...first, price: 3, version: 5 }],
      [1, { price: 2, version: 1 }],
    ]);
  });

  it.each([
    ['patchOne', { id: 1, price: 2 }],
    ['patchOne', { ...first, price: 2 }],
    ['updateOne', { ...first, price: 2 }],
  ])('sends %s(%j) again on top of other fields', async (method, input) => {
    const { store, source, theirs } = await locked();
    theirs({ title: 'Theirs' });
    await store[method](input).unwrap();
    expect([source.rows[0], store.entityMap()[1]]).toEqual(
      Array(2).fill({ id: 1, title: 'Theirs', price: 2, version: 3 }),
    );
  });

  it('undoes only its own field of an update that the server had already', async () => {
    const { store, source, theirs } = await locked({ after: [withUndoRedo({ collections: [''] } as any)] });
    theirs({ price: 2, title: 'Theirs' });
    await store.updateOne({ ...first, price: 2 }).unwrap();
    store.undo();
    await flushMicrotasks();
    expect(source.rows[0]).toMatchObject({ price: 1, title: 'Theirs' });
  });

  it('undoes to the shown value a patch that names an unread version, and that the server had already', async () => {
    const { store, source, theirs } = await locked({ after: [withUndoRedo({ collections: [''] } as any)] });
    theirs({ title: 'Theirs' });
    theirs({ price: 2 });
    await store.patchOne({ id: 1, version: 2, price: 2 }).unwrap();
    store.undo();
    await flushMicrotasks();
    expect(source.rows[0]).toMatchObject({ price: 1, title: 'Theirs' });
  });

  it('sends an edit that takes back an earlier one of the same call', async () => {
    const { store, source } = await locked();
    await store.patchMany([2, 1].map((price) => ({ id: 1, price }))).unwrap();
    expect(source.rows[0]).toEqual({ ...first, version: 3 });
  });

  it.each([
    ['answered', ['a', 'b']],
    ['on its way', []],
  ])('saves an array that is changed in place after a save that is %s', async (state, next) => {
    const { store, source } = await locked({ rows: [{ ...first, tags: [] }] });
    const patch = source.patch!;
    source.patch = (id, changes, call) => patch(id, JSON.parse(JSON.stringify(changes)), call);
    const tags = ['a'];
    const run = store.patchOne({ id: 1, version: 1, tags });
    if (state === 'answered') await run;
    tags.splice(0, 1, ...next);
    await store.patchOne({ id: 1, version: 1, tags }).unwrap();
    expect(source.rows[0].tags).toEqual(next);
  });

  it('sets a value again that the server has reset in answer to a later save', async () => {
    const { store, source } = await locked();
    const patch = source.patch!;
    source.patch = (id, changes, call) => patch(id, { status: 'draft', ...changes }, call);
    for (const changes of [{ status: 'approved' }, { price: 5 }, { status: 'approved' }])
      await store.patchOne({ id: 1, version: 1, ...changes }).unwrap();
    expect(source.rows[0].status).toBe('approved');
  });

  it("keeps a form's field that the answer to its first update has left out", async () => {
    const { store, source } = await locked();
    const update = source.update!;
    source.update = async (...args) => {
      const { title: _, ...answer }: any = await update(...args);
      return answer;
    };
    for (const price of [2, 3]) await store.updateOne({ ...first, price, a: 1, b: 2 }).unwrap();
    expect(source.rows[0]).toMatchObject({ title: 'One', price: 3 });
  });

  it('clears a field of a row that is not loaded', async () => {
    const { store, source } = await locked();
    source.rows = [...source.rows, { ...first, id: 3 }];
    await store.patchOne({ id: 3, title: undefined }).unwrap();
    expect(source.rows[2]).toEqual({ id: 3, price: 1, version: 2 });
  });

  it('takes an instance that each answer makes anew for the same value', async () => {
    class Money {
      constructor(readonly cents: number) {}
    }
    const { store, source, theirs } = await locked({ rows: [{ ...first, price: new Money(1) }] });
    theirs({ title: 'Theirs', price: new Money(1) });
    await store.patchOne({ id: 1, price: new Money(2) }).unwrap();
    expect(source.rows[0]).toMatchObject({ title: 'Theirs', price: { cents: 2 } });
  });

  it("takes a form's instance from another answer for untouched", async () => {
    class Money {
      constructor(readonly cents: number) {}
    }
    const { store, source, theirs } = await locked({ rows: [{ ...first, price: new Money(1) }] });
    source.rows = [{ ...first, price: new Money(1) }];
    const form = await store.getOne(1).unwrap();
    theirs({ price: new Money(2) });
    await store.updateOne({ ...form, title: 'Mine' }).unwrap();
    expect(source.rows[0]).toMatchObject({ title: 'Mine', price: { cents: 2 } });
  });

  it('saves an instance that differs only in a private field', async () => {
    class Money {
      readonly currency = 'EUR';
      readonly #cents: number;
      constructor(cents: number) {
        this.#cents = cents;
      }
      get cents() {
        return this.#cents;
      }
    }
    const { store, source, theirs } = await locked({ rows: [{ ...first, price: new Money(1) }] });
    const [{ price }] = store.entities();
    theirs({ title: 'Theirs' });
    await store.patchOne({ id: 1, price: new Money(2) }).unwrap();
    expect(source.rows[0].price.cents).toBe(2);
    await store.patchOne({ id: 1, version: 3, price }).unwrap();
    expect(source.rows[0].price.cents).toBe(1);
  });

  it('takes a soft delete for done if the row that it reads first is deleted already', async () => {
    const { store, source } = await locked({ rows: [{ id: 1, deletedAt: null }], softDelete: 'deletedAt' });
    source.rows = [{ id: 1, deletedAt: 'earlier', version: 2 }];
    expect(codeOf(await store.deleteOne(1))).toBe('success');
  });

  it('gives up after three more tries', async () => {
    const { store, source, theirs, sent } = await locked();
    const patch = source.patch!;
    source.patch = (...args) => (theirs({ title: `${source.calls.length}` }), patch(...args));
    expect(codeOf(await store.patchOne({ id: 1, price: 2 }))).toBe('conflict');
    expect(sent().filter((call) => call === 'patch failed')).toHaveLength(4);
  });

  it.each([
    ['patchOne', { id: 1, price: 2 }],
    ['deleteOne', 1],
  ])('takes %s for done if only its answer was lost', async (method, input) => {
    const providers = [provideAsyncDefaults({ writes: { retry: { count: 1, delay: 0 } } })];
    const { store, source } = await locked({ providers, softDelete: 'deletedAt' });
    source.loseNextAnswer();
    expect([codeOf(await store[method](input)), source.rows[0].version]).toEqual(['success', 2]);
    expect(store.entities()).toEqual(source.rows);
  });

  it('fails on the same field, shows theirs, and lets the user insist', async () => {
    const { store, source, theirs } = await locked();
    theirs({ price: 9 });
    const { error } = await store.patchOne({ id: 1, price: 2, title: 'Mine' });
    const row = { ...first, price: 9, version: 2 };
    expect([error.code, store.entityMap()[1]]).toEqual(['conflict', row]);
    expect(error.conflict).toEqual({
      base: first,
      mine: { ...first, price: 2, title: 'Mine' },
      theirs: row,
      fields: ['price'],
    });
    await store.patchOne({ id: 1, price: 2 }).unwrap();
    expect(source.rows[0].price).toBe(2);
  });

  it('deletes no row that somebody has changed', async () => {
    const { store, theirs } = await locked();
    theirs({ title: 'Theirs' });
    const { error } = await store.deleteOne(1);
    expect([error.conflict.fields, store.entityMap()[1].title]).toEqual([['title'], 'Theirs']);
  });

  it('keeps the base of a form, though a list has shown their change since', async () => {
    const { store, theirs } = await locked();
    theirs({ price: 9 });
    await store.getAll();
    expect((await store.updateOne({ ...first, price: 2 })).error.conflict.fields).toEqual(['price']);
  });

  it('keeps the base of a waiting write, though the one before it has been put on top of theirs', async () => {
    const { store, source, theirs } = await locked();
    theirs({ price: 9 });
    const runs = [
      store.patchOne({ id: 1, title: 'Mine' }),
      store.patchOne({ id: 1, price: 2 }),
      store.patchOne({ id: 1, title: 'Last' }),
    ];
    expect((await Promise.all(runs)).map(codeOf)).toEqual(['success', 'conflict', 'success']);
    expect(source.rows[0]).toMatchObject({ title: 'Last', price: 9 });
  });

  it('passes on a 409 that is about something else', async () => {
    const { store, source } = await locked();
    source.failNext('patch', { status: 409 });
    expect((await store.patchOne({ id: 1, title: 'Taken' })).error).toEqual({ status: 409 });
  });

  it('gives the edits of a new row the version of its create', async () => {
    const { store, sent } = await locked();
    await Promise.all([store.createOne({ title: 'New' }), store.patchOne({ id: -1, price: 1 })]);
    expect(sent()).toEqual(['create answered', 'patch answered']);
  });

  it('sends the rows of a refused bulk request one by one', async () => {
    const { store, source, theirs } = await locked({ fake: { bulk: true } });
    theirs({ price: 9 });
    const { error } = await store.patchMany([1, 2].map((id) => ({ id, price: 2 })));
    expect(error.failures.map(({ id, error }: any) => [id, error.code])).toEqual([[1, 'conflict']]);
    expect(source.rows.map(({ price }) => price)).toEqual([9, 2]);
  });

  it('deletes in bulk only the rows that nobody has changed', async () => {
    const { store, source, theirs } = await locked({ fake: { bulk: true } });
    theirs({ price: 9 });
    expect([codeOf(await store.deleteMany([1, 2])), source.rows.length, store.ids()]).toEqual([
      'partial',
      1,
      [1],
    ]);
  });

  it('names a field that the rows lack', async () => {
    const { store } = await locked({ locking: byVersion('revision') });
    expect((await store.patchOne({ id: 1, price: 2 })).error.message).toContain('no "revision"');
  });
});

describe('over HTTP', () => {
  let server: Awaited<ReturnType<typeof serve>>;
  let row: any;
  let log: string[];
  let mode: 'strong' | 'empty' | 'weak' | 'odata';

  beforeAll(async () => {
    server = await serve(async (request, response) => {
      let body = '';
      for await (const chunk of request) body += chunk;
      const { method, url, headers } = request;
      const etag = () => `${mode === 'weak' || mode === 'odata' ? 'W/' : ''}"${row.version}"`;
      const isStale = method !== 'GET' && headers['if-match'] && headers['if-match'] !== etag();
      log.push(
        [method, url, headers['if-match'], headers['idempotency-key'] && 'key', isStale && 412]
          .filter(Boolean)
          .join(' '),
      );
      if (method === 'PATCH' && !isStale) row = { ...row, ...JSON.parse(body), version: row.version + 1 };
      const { version: _, ...fields } = row;
      const dto =
        mode === 'odata' ? { ...fields, '@odata.etag': etag() } : url!.includes('versioned') ? row : fields;
      const isEmpty = isStale || (method !== 'GET' && mode === 'empty');
      response.writeHead(isStale ? 412 : isEmpty ? 204 : 200, {
        'Content-Type': 'application/json',
        ETag: etag(),
      });
      response.end(isEmpty ? undefined : JSON.stringify(url!.includes('/1') ? dto : [dto]));
    });
  });
  afterAll(() => server.close());

  async function open(given: typeof mode, { path = '/books', locking = byEtag(), ...rest }: any = {}) {
    [row, log, mode] = [first, [], given];
    TestBed.configureTestingModule({ providers: [provideHttpClient()] });
    const { store } = await listed({
      locking,
      source: () => restSource({ url: server.url + path, ...rest }),
    });
    log.length = 0;
    return store;
  }

  it.each(['strong', 'empty'] as const)(
    'byEtag reads a row without one first, then follows its own (%s answers)',
    async (given) => {
      const store = await open(given);
      await Promise.all([store.patchOne({ id: 1, price: 2 }), store.patchOne({ id: 1, price: 3 })]);
      await store.deleteOne(1).unwrap();
      expect(log).toEqual([
        'GET /books/1',
        'PATCH /books/1 "1"',
        'PATCH /books/1 "2"',
        'DELETE /books/1 "3"',
      ]);
    },
  );

  it('byEtag notices what that first read finds changed', async () => {
    const store = await open('strong');
    row = { ...row, price: 9, version: 2 };
    expect([codeOf(await store.patchOne({ id: 1, price: 2 })), row.price]).toEqual(['conflict', 9]);
  });

  it('byEtag uses @odata.etag, also through a mapper, and goes on after a 412', async () => {
    const copy = ({ id, title, price }: any) => ({ id, title, price });
    const store = await open('odata', { mapper: { fromDto: copy, toDto: copy } });
    row = { ...row, title: 'Theirs', version: 2 };
    await store.patchOne({ id: 1, price: 2 }).unwrap();
    expect(log).toEqual(['PATCH /books/1 W/"1" 412', 'GET /books/1', 'PATCH /books/1 W/"2"']);
  });

  it('byEtag writes nothing without a strong ETag', async () => {
    const store = await open('weak');
    expect((await store.patchOne({ id: 1, price: 2 })).error.message).toContain(
      'Access-Control-Expose-Headers',
    );
    expect(log).toEqual(['GET /books/1']);
  });

  it('byVersion sends the version of a delete in the query, and a key goes with writes only', async () => {
    const store = await open('strong', {
      path: '/versioned',
      locking: byVersion('version'),
      idempotencyKey: true,
    });
    await store.getOne(1);
    await store.deleteOne(1);
    expect(log).toEqual(['GET /versioned/1', 'DELETE /versioned/1?version=1 key']);
  });
});

describe('a form that names its version', () => {
  async function stamping() {
    const context = await listed({
      rows: [{ ...first, stamp: 0 }],
      fake: { version: 'version' },
      locking: byVersion('version'),
    });
    const { source } = context;
    const update = source.update!;
    source.update = (row, ...rest) => update({ ...row, stamp: source.calls.length }, ...rest);
    return { ...context, form: source.rows[0] };
  }

  it('overwrites no change that a push has brought without the version', async () => {
    const { store, source, form } = await stamping();
    source.rows = [{ ...form, price: 5, version: 2 }];
    patchState(store, updateEntity({ id: 1, changes: { price: 5 } as any }));
    await store.updateOne({ ...form, title: 'Mine' }).unwrap();
    expect(source.rows[0]).toMatchObject({ title: 'Mine', price: 5 });
  });

  it('does not conflict on what the server has set in its own first save', async () => {
    const { store, source, form } = await stamping();
    await store.updateOne({ ...form, title: 'First' });
    source.rows = [{ ...source.rows[0], price: 5, stamp: 99, version: 3 }];
    await store.updateOne({ ...form, title: 'Second' }).unwrap();
    expect(source.rows[0]).toMatchObject({ title: 'Second', price: 5 });
  });

  it('may have been opened on a draft', async () => {
    const { store } = await stamping();
    await store.createOne({ title: 'New', version: 0 });
    expect(codeOf(await store.updateOne({ id: -1, title: 'Renamed', version: 0 }))).toBe('success');
  });
});
