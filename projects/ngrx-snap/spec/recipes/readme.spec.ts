import { TestBed } from '@angular/core/testing';
import { runPage, setUpApp } from './support';

const { BookStore } = runPage('README.md');
const emma = { id: 7, title: 'Emma', price: 10 };

it("does what the comments on the README's store say", async () => {
  const { answer } = setUpApp();
  const store: any = TestBed.inject(BookStore);
  const storedPrice = async () => {
    await store.saveToStorage();
    return JSON.parse(localStorage.getItem('books')!).state.entityMap[7].price;
  };
  store.getAll();
  await answer('GET /api/books', [emma]);

  store.patchOne({ id: 7, price: 12 });
  expect([store.entities()[0].price, await storedPrice()]).toEqual([12, 10]);
  await answer('PATCH /api/books/7', { ...emma, price: 12 });
  expect(await storedPrice()).toBe(12);

  store.undo();
  expect((await answer('PATCH /api/books/7', emma)).body).toEqual({ price: 10 });

  store.patchOne({ id: 7, price: -1 });
  await answer('PATCH /api/books/7', null, { status: 422 });
  expect(store.entities()).toEqual([emma]);
});
