import { computed, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute } from '@angular/router';
import { withProps } from '@ngrx/signals';
import { BookDetails } from '../books/book-details';
import type { CartLine } from '../cart/cart-line';
import { CartStore } from '../cart/cart-store';

/** The route's `flow`, and the `lines` that it buys: those of the cart, or the one book of `book-7`. */
export function withFlow() {
  return withProps(() => {
    const cart = inject(CartStore);
    const details = inject(BookDetails);
    const params = toSignal(inject(ActivatedRoute).params, { requireSync: true });

    const flow = computed((): string => params()['flow']);
    const bookId = computed(() => Number(/^book-(\d+)$/.exec(flow())?.[1]) || undefined);
    details.connect(bookId);

    const book = computed(() => details.select(bookId() ?? 0));
    const lines = computed((): CartLine[] => {
      if (flow() === 'cart') return cart.lines();
      const value = book().value();
      return value && !value.deletedAt
        ? [{ id: value.id, title: value.title, price: value.price, quantity: 1 }]
        : [];
    });
    return {
      flow,
      lines,
      linesLoading: computed(() => book().isLoading() || cart.storageStatus() === 'loading'),
    };
  });
}
