import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { Cover } from '../books/cover';
import { MAX_QUANTITY } from './cart-line';
import { CartStore } from './cart-store';

@Component({
  selector: 'shop-cart-page',
  imports: [Cover, CurrencyPipe, RouterLink],
  templateUrl: './cart-page.html',
  styleUrl: './cart-page.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class CartPage {
  protected readonly cart = inject(CartStore);
  protected readonly maxQuantity = MAX_QUANTITY;
}
