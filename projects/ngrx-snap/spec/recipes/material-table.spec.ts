import { TestBed } from '@angular/core/testing';
import { MATERIAL_ANIMATIONS } from '@angular/material/core';
import { runPage, settle, setUpApp } from './support';

const { BookStore, BookTable } = runPage('docs/recipes/material-table.md');
const list = (query: string) => `GET /api/books?${query}`;
const books = (first: number, count = 10) =>
  Array.from({ length: count }, (_, index) => ({
    id: first + index,
    title: `Book ${first + index}`,
    price: 5,
  }));

async function setUp() {
  const app = setUpApp({ provide: MATERIAL_ANIMATIONS, useValue: { animationsDisabled: true } });
  const page: HTMLElement = TestBed.createComponent(BookTable).nativeElement;
  const text = (selector: string) => page.querySelector(selector)?.textContent?.trim();
  const answerList = (query: string, rows: object[]) =>
    app.answer(list(query), rows, { headers: { 'X-Total-Count': '42' } });
  async function click(selector: string) {
    document.querySelector<HTMLElement>(selector)!.click();
    await settle();
  }
  await answerList('page=1&pageSize=10&sort=title', books(1));
  return {
    ...app,
    answerList,
    click,
    next: () => click('[aria-label="Next page"]'),
    shown: () => [text('td'), text('.mat-mdc-paginator-range-label')],
    order: () => [...page.querySelectorAll('th')].map((header) => header.getAttribute('aria-sort')),
    store: TestBed.inject(BookStore) as any,
  };
}

it('pages, and changes the size of a page in one request', async () => {
  const { next, click, answerList, shown, http } = await setUp();
  expect(shown()).toEqual(['Book 1', '1 – 10 of 42']);
  await next();
  await answerList('page=2&pageSize=10&sort=title', books(11));
  expect(shown()).toEqual(['Book 11', '11 – 20 of 42']);

  await click('.mat-mdc-select-trigger');
  await click('mat-option:nth-of-type(2)');
  await answerList('page=1&pageSize=25&sort=title', books(1, 25));
  expect(shown()).toEqual(['Book 1', '1 – 25 of 42']);
  http.verify();
});

it('sorts up, down and not at all, from page 1', async () => {
  const { next, click, answerList, shown, order } = await setUp();
  expect(order()).toEqual(['ascending', 'none']);
  await next();
  await answerList('page=2&pageSize=10&sort=title', books(11));

  for (const [sort, direction] of [
    ['&sort=price', 'ascending'],
    ['&sort=-price', 'descending'],
    ['', 'none'],
  ]) {
    await click('th.mat-column-price');
    await answerList(`page=1&pageSize=10${sort}`, books(21));
    expect([shown(), order()]).toEqual([
      ['Book 21', '1 – 10 of 42'],
      ['none', direction],
    ]);
  }
});

it('shows the answer to the last click', async () => {
  const { next, request, answerList, shown } = await setUp();
  await next();
  const overtaken = await request(list('page=2&pageSize=10&sort=title'));
  await next();
  await answerList('page=3&pageSize=10&sort=title', books(21));
  expect([overtaken.cancelled, shown()]).toEqual([true, ['Book 21', '21 – 30 of 42']]);
});

it('keeps the rows when a page fails, and loads it again', async () => {
  const { next, click, answer, answerList, shown } = await setUp();
  await next();
  await answer(list('page=2&pageSize=10&sort=title'), null, { status: 500 });
  expect(shown()).toEqual(['Book 1', '11 – 20 of 42']);
  await click('[role=alert] button');
  await answerList('page=2&pageSize=10&sort=title', books(11));
  expect(shown()).toEqual(['Book 11', '11 – 20 of 42']);
});

it('shows an edit and a delete at once', async () => {
  const { store, shown } = await setUp();
  store.patchOne({ id: 2, title: 'Emma' });
  store.deleteOne(1);
  await settle();
  expect(shown()).toEqual(['Emma', '1 – 10 of 41']);
});
