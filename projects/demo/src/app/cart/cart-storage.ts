import { inject, Injectable } from '@angular/core';
import { IDBStorageProvider, LocalStorageProvider } from 'ngrx-snap/storage';
import { SwitchesStore } from '../switches/switches-store';

/** Stands for the provider that the demo switches name. An app would name one of them directly. */
@Injectable({
  providedIn: 'root',
  useFactory: () =>
    inject(SwitchesStore).cartStorage() === 'IndexedDB'
      ? inject(IDBStorageProvider)
      : inject(LocalStorageProvider),
})
export class CartStorage extends LocalStorageProvider {}
