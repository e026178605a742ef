import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { Pager } from '../shell/pager';
import { ordersActions } from './order';
import { ordersFeature } from './orders-slice';
import { OrdersStore } from './orders-store';

@Component({
  selector: 'shop-orders-page',
  imports: [CurrencyPipe, Pager],
  providers: [OrdersStore],
  template: `
    <div class="page-heading">
      <h1>Orders</h1>
      @for (sort of sorts; track sort) {
        <button
          type="button"
          [attr.aria-pressed]="orders.sort()?.field === sort.field"
          (click)="orders.setSort({ field: sort.field, direction: 'desc' })"
        >
          {{ sort.label }}
        </button>
      }
    </div>
    @if (failed()) {
      <p class="notice" role="alert">
        Your orders could not be loaded.
        <button type="button" (click)="store.dispatch(actions.retried())">Try again</button>
      </p>
    }
    @for (order of orders.rows(); track order.id) {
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
    <shop-pager [page]="orders.page()" [pageCount]="orders.pageCount()" (turned)="orders.gotoPage($event)" />
  `,
  styles: `
    :host {
      display: grid;
      gap: 1rem;
    }
    [aria-pressed='true'] {
      font-weight: 700;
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
  protected readonly orders = inject(OrdersStore).orders;
  protected readonly sorts = [
    { label: 'Newest first', field: 'id' },
    { label: 'Dearest first', field: 'total' },
  ] as const;
  protected readonly failed = this.store.selectSignal(ordersFeature.selectFailed);
}
