import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { CartStore } from '../cart/cart-store';
import { BookStore } from './book-store';
import { Cover } from './cover';

@Component({
  selector: 'shop-book-page',
  imports: [Cover, CurrencyPipe, RouterLink],
  providers: [BookStore],
  templateUrl: './book-page.html',
  styleUrl: './book-page.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class BookPage {
  protected readonly details = inject(BookStore).book;
  protected readonly cart = inject(CartStore);
}
