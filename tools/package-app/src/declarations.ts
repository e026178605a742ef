// What a library that builds on ngrx-snap exports. It must compile under `declaration: true`, where every inferred
// type needs a name that this file can import.
import { inject, Injectable, InjectionToken } from '@angular/core';
import { signalStore, signalStoreFeature, type, withState } from '@ngrx/signals';
import { withReset } from 'ngrx-snap';
import { asyncMutation, asyncProcess, sharedProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withDevtools, withLogger, withStats } from 'ngrx-snap/devtools';
import { withFrozenState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { withMirror, withMirrorKeyed } from 'ngrx-snap/mirror';
import { noPayload, payload, withRedux } from 'ngrx-snap/redux';
import { IDBStorageProvider, withStorage, withTransferState } from 'ngrx-snap/storage';
import { fakeSource } from 'ngrx-snap/testing';
import { type Book, ShopStore } from './shop-store';

@Injectable()
export class ExtendedShop extends ShopStore {
  readonly books = this.entities;
  readonly priceView = this.price;

  rename(id: number, title: string) {
    return this.patchOne({ id, title });
  }
}

/** The features that the shop leaves out, and the other forms of those it has. */
export const ReportStore = signalStore(
  withState({ year: 2026 }),
  withCallState({ collections: ['book', 'author'] }),
  withCrud({ entity: type<Book>(), collection: 'book', source: () => fakeSource<Book>([]) }),
  withAsyncProcess(() => ({ sales: asyncProcess({ run: (year: number) => [year], key: true }) })),
  withRedux({ actions: { public: { close: noPayload }, private: { closed: payload<Date>() } } }),
  withMirror(ShopStore, { price: 'price', size: (shop) => shop.cart().length }),
  withMirrorKeyed(ShopStore, 'price', { as: 'prices', key: (count) => count }),
  withTransferState('report'),
  withFrozenState(),
  withLogger('report'),
  withStats(),
);

export const GENRES = sharedProcess(() => asyncProcess({ run: () => ['poetry'] }));

export function withResource<Row extends { id: number }>(name: string) {
  return signalStoreFeature(
    withCallState(),
    withCrud({ entity: type<Row>(), source: () => restSource<Row>({ url: `/api/${name}` }) }),
    withAsyncProcess(() => ({ print: asyncMutation({ run: (row: Row) => row }) })),
    withStorage(name, IDBStorageProvider),
    withUndoRedo(),
    withReset(),
    withDevtools(name),
  );
}

export const BookStore = signalStore(withResource<Book>('books'));

export const TITLES = new InjectionToken<string[]>('titles', {
  factory: () =>
    inject(BookStore)
      .entities()
      .map((book) => book.title),
});
