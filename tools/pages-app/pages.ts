import { APP_BASE_HREF } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, signal } from '@angular/core';
import { form, FormField } from '@angular/forms/signals';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideRouter, RouterOutlet } from '@angular/router';
import { signalStore, type, withHooks, withProps, withState } from '@ngrx/signals';
import { withCrud } from 'ngrx-snap/crud';
import { editRow, linkSlice } from 'ngrx-snap/forms';
import { withFrozenState } from 'ngrx-snap/guards';
import { withQueryParams } from 'ngrx-snap/router';
import { fakeSource } from 'ngrx-snap/testing';
import { withEntityView } from 'ngrx-snap/view';

const books = ['Emma', 'Ulysses', 'Beloved'].map((title, index) => ({ id: index + 1, title }));

const PageStore = signalStore(
  withState({ profile: { phones: [{ number: '1' }] } }),
  withCrud({ entity: type<(typeof books)[number]>(), source: () => fakeSource(books) }),
  withEntityView({ as: 'table', sort: { field: 'title', direction: 'asc' }, pageSize: 2 }),
  withQueryParams({ views: ['table'], push: ['table.page'] }),
  withProps((store) => ({ profileModel: linkSlice(store, 'profile') })),
  withFrozenState(),
  withHooks({ onInit: (store) => store.getAll() }),
);

@Component({
  selector: 'app-page',
  imports: [FormField],
  providers: [PageStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    @for (book of store.table.rows(); track book.id) {
      <h2>{{ book.title }}</h2>
    }
    <button (click)="store.table.gotoPage(1)">First page</button>
    <input aria-label="Title" [formField]="book.title" />
    <button (click)="draft.save()">Save</button>
    @for (phone of profile.phones; track phone) {
      <input aria-label="Phone" [formField]="phone.number" />
    }
    <p>{{ store.profile().phones[0].number }}</p>
  `,
})
class Page {
  protected readonly store = inject(PageStore);
  protected readonly draft = editRow(this.store, signal(1), { empty: { title: '' } });
  protected readonly book = form(this.draft.model);
  protected readonly profile = form(this.store.profileModel);
}

@Component({
  selector: 'app-root',
  imports: [RouterOutlet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '<h1>{{ title }}</h1><router-outlet />',
})
class App {
  protected readonly title = 'Books';
}

void bootstrapApplication(App, {
  providers: [provideRouter([{ path: '', component: Page }]), { provide: APP_BASE_HREF, useValue: '/' }],
});
