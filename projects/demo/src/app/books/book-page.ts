import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, effect, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, Router, RouterLink } from '@angular/router';
import { CartStore } from '../cart/cart-store';
import { CatalogueStore } from '../catalogue/catalogue-store';
import { Reviews } from '../reviews/reviews';
import { BookStore } from './book-store';
import { Cover } from './cover';

@Component({
  selector: 'shop-book-page',
  imports: [Cover, CurrencyPipe, Reviews, RouterLink],
  templateUrl: './book-page.html',
  styleUrl: './book-page.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class BookPage {
  readonly #books = inject(BookStore);
  readonly #catalogue = inject(CatalogueStore);
  readonly #router = inject(Router);
  readonly #params = toSignal(inject(ActivatedRoute).params, { requireSync: true });
  readonly #id = computed(() => Number(this.#params()['id']));

  protected readonly details = computed(() => this.#books.details.select(this.#id()));
  /** Temporary ids are negative. Only the catalogue knows such a book, and the server does not yet. */
  protected readonly isNew = computed(() => this.#id() < 0);
  protected readonly book = computed(() =>
    this.isNew() ? this.#catalogue.current() : this.details().value(),
  );
  protected readonly cart = inject(CartStore);

  constructor() {
    this.#books.details.connect(() => (this.isNew() ? undefined : this.#id()));
    effect(() => {
      if (!this.isNew()) return;
      this.#catalogue.setCurrent(this.#id());
      const id = this.#catalogue.current()?.id ?? 0;
      if (id > 0) void this.#router.navigate(['/books', id], { replaceUrl: true });
    });
  }
}
