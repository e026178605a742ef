import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, inject, linkedSignal } from '@angular/core';
import { RouterLink } from '@angular/router';
import type { EntityId } from '@ngrx/signals/entities';
import type { Book } from '../books/book';
import { Cover } from '../books/cover';
import { CartStore } from '../cart/cart-store';
import { BookConflict } from './book-conflict';
import { BookEditor } from './book-editor';
import { CatalogueFilters } from './catalogue-filters';
import { CatalogueStore } from './catalogue-store';

@Component({
  selector: 'shop-catalogue-page',
  imports: [BookConflict, BookEditor, CatalogueFilters, Cover, CurrencyPipe, RouterLink],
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
    this.editing.set(created && this.catalogue.trackKey(created));
  }

  protected async finishEditing({ id }: Book, changes: Partial<Book>, row: HTMLElement): Promise<void> {
    this.editing.set(undefined);
    row.querySelector<HTMLElement>('.edit')?.focus();
    // Awaited, so that the outbox does not keep a refusal that the row itself shows.
    if (Object.keys(changes).length) await this.catalogue.patchOne({ id, ...changes });
  }

  protected selectAll(on: boolean): void {
    for (const { id } of this.books()) this.catalogue.setSelected(id, on);
  }

  protected applyToSelected(call: 'deleteMany' | 'restoreMany' | 'destroyMany'): void {
    this.catalogue[call](this.selected());
    this.catalogue.clearSelection();
  }
}
