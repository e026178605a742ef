import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { byVersion } from 'ngrx-snap/crud';
import { books } from '../../crud/spec/support';
import { settle, shop } from './browser';

/** What a format wrote, a key and its text on each line. The files never change: every later release must read them. */
const fixture = (name: string) =>
  readFileSync(join(__dirname, `fixtures/${name}.txt`), 'utf8')
    .trim()
    .split('\n')
    .map((line) => [line.slice(0, line.indexOf(' ')), line.slice(line.indexOf(' ') + 1)]);
const format1 = fixture('format-1');

async function openWith(texts: string[][], outbox = {}) {
  const context = await shop({ outbox, crud: { references: () => ({ sequelId: 'self' }) } });
  context.page.kill();
  context.server.rows = books().map((row) => (row.id === 2 ? { ...row, note: 'Old' } : row));
  for (const [key, text] of texts) context.browser.texts.set(key, text);
  return { ...context, ...(await context.open()) };
}

it('sends the writes of format 1', async () => {
  const { server, store, page } = await openWith(format1);
  expect(server.rows).toEqual([
    { ...books()[0], sequelId: 4 },
    { ...books()[1], pages: 80 },
    { ...books()[2], price: 5 },
    { id: 4, title: 'New', due: new Date('2026-12-24') },
  ]);
  expect([store.outbox.failed()[0].error.error, page.errors]).toEqual([{ detail: 'No.' }, []]);
});

it('sends only the edits of a form in format 1', async () => {
  const crud = { locking: byVersion('version') };
  const { browser, page, server, open } = await shop({ fake: { version: 'version' }, crud });
  page.kill();
  server.rows = [{ id: 1, title: 'Theirs', price: 9, version: 3 }];
  for (const [key, text] of fixture('format-1-locking')) browser.texts.set(key, text);
  await open();
  expect(server.rows).toEqual([{ id: 1, title: 'Theirs', price: 5, pages: 80, version: 4 }]);
});

it.each([
  ['{"outbox":1,"ver', 'corrupt'],
  ['null', 'corrupt'],
  ['{"outbox":1,"version":0,"write":{"id":"x"}}', 'corrupt'],
  ['{"outbox":2}', 'newer-version'],
  ['{"outbox":1,"version":1}', 'newer-version'],
])('reports %s once, leaves it as it is, and sends the others', async (text, code) => {
  const key = 'ann:ngrx-snap:outbox:books:x';
  const { browser, page, server, store } = await openWith([[key, text], format1[0]]);
  await store.outbox.flush();
  expect([page.errors.map((error) => error.code), browser.texts.get(key), server.rows.length]).toEqual([
    [code],
    text,
    4,
  ]);
});

it('migrates each write, and leaves one whose migration fails', async () => {
  const rename = (write: any) => ({ ...write, fields: { name: write.fields.title.toUpperCase() } });
  const { browser, page, server } = await openWith(format1.slice(0, 2), {
    version: 1,
    migrations: { 1: rename },
  });
  expect([server.rows[3], page.errors.map(({ code }) => code)]).toEqual([
    { id: 4, name: 'NEW' },
    ['migration'],
  ]);
  expect(browser.texts.get(format1[1][0])).toBe(format1[1][1]);
});

it('stores the classes in types', async () => {
  class Money {
    constructor(readonly cents: number) {}
  }
  const types = {
    Money: {
      is: (value: unknown) => value instanceof Money,
      encode: ({ cents }: Money) => cents,
      decode: (cents: number) => new Money(cents),
    },
  };
  const { browser, page, store, open, server } = await shop({ outbox: { types } });
  browser.network = 'offline';
  await store.patchOne({ id: 1, price: new Money(5), title: undefined });
  page.kill();
  browser.network = 'up';
  await open();
  await settle();
  expect(server.rows[0]).toStrictEqual({ id: 1, price: new Money(5) });
});
