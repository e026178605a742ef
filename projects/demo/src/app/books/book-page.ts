import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, RouterLink } from '@angular/router';
import { CartStore } from '../cart/cart-store';
import { BookStore } from './book-store';
import { Cover } from './cover';

@Component({
  selector: 'shop-book-page',
  imports: [Cover, CurrencyPipe, RouterLink],
  templateUrl: './book-page.html',
  styleUrl: './book-page.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class BookPage {
  readonly #books = inject(BookStore);
  readonly #params = toSignal(inject(ActivatedRoute).params, { requireSync: true });
  readonly #id = computed(() => Number(this.#params()['id']));

  protected readonly details = computed(() => this.#books.details.select(this.#id()));
  protected readonly cart = inject(CartStore);

  constructor() {
    this.#books.details.connect(this.#id);
  }
}
