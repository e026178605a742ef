import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, inject, linkedSignal, signal } from '@angular/core';
import { RouterLink } from '@angular/router';
import type { EntityId } from '@ngrx/signals/entities';
import type { Book } from '../books/book';
import { Cover } from '../books/cover';
import { CartStore } from '../cart/cart-store';
import { Pager } from '../shell/pager';
import { BookConflict } from './book-conflict';
import { BookEditor } from './book-editor';
import { injectBookForm } from './book-form';
import { CatalogueFilters } from './catalogue-filters';
import { CatalogueStore } from './catalogue-store';

@Component({
  selector: 'shop-catalogue-page',
  imports: [BookConflict, BookEditor, CatalogueFilters, Cover, CurrencyPipe, Pager, RouterLink],
  templateUrl: './catalogue-page.html',
  styleUrl: './catalogue-page.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class CataloguePage {
  protected readonly catalogue = inject(CatalogueStore);
  protected readonly cart = inject(CartStore);

  /** The `trackKey` of the row that is open, which outlasts a temporary id. Another list or user closes it. */
  protected readonly editing = linkedSignal({
    source: () => [
      this.catalogue.filter(),
      this.catalogue.sort(),
      this.catalogue.page(),
      this.catalogue.can('update'),
    ],
    computation: (): EntityId | undefined => undefined,
  });
  readonly #editedId = signal<number | undefined>(undefined);
  protected readonly form = injectBookForm(this.#editedId);
  protected readonly inBin = computed(() => this.catalogue.filter().binned);
  protected readonly books = computed(() =>
    this.inBin()
      ? this.catalogue.entities().filter((book) => book.deletedAt)
      : this.catalogue.activeEntities(),
  );
  protected readonly selected = computed(() =>
    this.books()
      .map(({ id }) => id)
      .filter((id) => this.catalogue.selectedIds().includes(id)),
  );

  protected create(): void {
    const year = new Date().getFullYear();
    this.catalogue.createOne({ title: 'Untitled', genre: 'Fiction', price: 10, ean: null, year, blurb: '' });

    const created = this.catalogue.entities().at(-1);
    if (created) this.open(created);
  }

  protected open(book: Book): void {
    this.#editedId.set(book.id);
    this.form.draft.discard();
    this.editing.set(this.catalogue.trackKey(book));
  }

  protected close(row: HTMLElement): void {
    this.editing.set(undefined);
    row.querySelector<HTMLElement>('.edit')?.focus();
  }

  protected async save(book: Book, row: HTMLElement): Promise<void> {
    const { draft } = this.form;
    this.close(row);
    // Awaited, so that the outbox does not keep a refusal that the row itself shows.
    await draft.save();
    const hasFieldErrors = Object.keys(draft.errors()).some((field) => field in draft.model());
    if (hasFieldErrors) this.editing.set(this.catalogue.trackKey(book));
  }

  protected selectAll(on: boolean): void {
    for (const { id } of this.books()) this.catalogue.setSelected(id, on);
  }

  protected applyToSelected(call: 'deleteMany' | 'restoreMany' | 'destroyMany'): void {
    this.catalogue[call](this.selected());
    this.catalogue.clearSelection();
  }
}
