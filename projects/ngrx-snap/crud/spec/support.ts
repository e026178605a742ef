import { signalStore, type } from '@ngrx/signals';
import { withCrud } from 'ngrx-snap/crud';
import { fakeSource } from 'ngrx-snap/testing';
import { createStore } from '../../spec/support/stores';

export interface Book {
  id: number;
  title: string;
  price?: number;
  deletedAt?: string | null;
}

export const books = (count = 3): Book[] =>
  Array.from({ length: count }, (_, index) => ({ id: index + 1, title: `Book ${index + 1}` }));

export const titles = (store: any) => store.entities().map((book: Book) => book.title);

export const codeOf = (outcome: any) => outcome.error?.code ?? outcome.status;

/** A store over a fake source, with `options` for `withCrud` and further features around it. */
export function setUp({
  rows = books(),
  fake = {},
  before = [],
  after = [],
  providers = [],
  ...options
}: any = {}) {
  const source = fakeSource<any>(rows, fake);
  const crud = withCrud({ entity: type<Book>(), source: () => source, ...options });
  const Store = (signalStore as any)({ protectedState: false }, ...before, crud, ...after);
  return { source, ...createStore<any>(Store, providers) };
}

/** The same, with the list loaded and the source holding every call from then on. */
export async function loaded(options?: any) {
  const context = setUp(options);
  await (options?.collection ? context.store[options.collection] : context.store).getAll().unwrap();
  context.source.hold();
  return context;
}

/** The same, with a source that goes on answering. */
export async function listed(options?: any) {
  const context = await loaded(options);
  context.source.release();
  return context;
}

export const idsTo = (last: number) => books(last).map(({ id }) => id);

export async function scrollToEnd(store: any) {
  for (let calls = 0; store.hasNextPage(); calls++) {
    if (calls > 100) throw new Error('The list has no end.');
    await store.loadMore().unwrap();
  }
}
