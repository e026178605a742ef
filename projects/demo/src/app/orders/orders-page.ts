import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { ordersActions } from './order';
import { ordersFeature } from './orders-slice';

@Component({
  selector: 'shop-orders-page',
  imports: [CurrencyPipe],
  template: `
    <div class="page-heading"><h1>Orders</h1></div>
    @if (failed()) {
      <p class="notice" role="alert">
        Your orders could not be loaded.
        <button type="button" (click)="store.dispatch(actions.retried())">Try again</button>
      </p>
    }
    @for (order of orders(); track order.id) {
      <article class="card row">
        <div class="about">
          <h2 class="title">Order {{ order.id }}</h2>
          @for (line of order.lines; track line.id) {
            <p>{{ line.quantity }} × {{ line.title }}</p>
          }
          <p class="hint">
            {{ order.delivery }} delivery to {{ order.address.street }}, {{ order.address.city }}
          </p>
        </div>
        <span class="price">{{ order.total | currency }}</span>
        <div class="actions">
          <button type="button" (click)="store.dispatch(actions.orderAgain({ lines: order.lines }))">
            Add to cart again
          </button>
        </div>
      </article>
    } @empty {
      @if (!failed()) {
        <p class="card empty">No orders yet.</p>
      }
    }
  `,
  styles: `
    :host {
      display: grid;
      gap: 1rem;
    }
    article {
      padding-block: 1rem;
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class OrdersPage {
  protected readonly store = inject(Store);
  protected readonly actions = ordersActions;
  protected readonly orders = this.store.selectSignal(ordersFeature.selectOrders);
  protected readonly failed = this.store.selectSignal(ordersFeature.selectFailed);
}
