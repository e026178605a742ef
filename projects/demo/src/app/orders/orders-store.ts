import { inject } from '@angular/core';
import { patchState, signalMethod, signalStore, withHooks } from '@ngrx/signals';
import { setAllEntities, withEntities } from '@ngrx/signals/entities';
import { Store } from '@ngrx/store';
import { withQueryParams } from 'ngrx-snap/router';
import { withEntityView } from 'ngrx-snap/view';
import type { Order } from './order';
import { ordersFeature } from './orders-slice';

/** The classic store's orders, sorted and paged in the browser. */
export const OrdersStore = signalStore(
  withEntities<Order>(),
  withEntityView({ as: 'orders', sort: { field: 'id', direction: 'desc' }, pageSize: 5 }),
  withQueryParams({ views: ['orders'] }),
  withHooks({
    onInit(store) {
      const show = signalMethod<Order[]>((orders) => patchState(store, setAllEntities(orders)));
      show(inject(Store).selectSignal(ordersFeature.selectOrders));
    },
  }),
);
