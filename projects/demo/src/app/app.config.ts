import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import {
  type ApplicationConfig,
  DEFAULT_CURRENCY_CODE,
  inject,
  provideBrowserGlobalErrorListeners,
} from '@angular/core';
import { provideRouter, withInMemoryScrolling } from '@angular/router';
import { provideEffects } from '@ngrx/effects';
import { provideState, provideStore } from '@ngrx/store';
import { provideUser } from 'ngrx-snap';
import { provideDevtools } from 'ngrx-snap/devtools';
import { provideStorage } from 'ngrx-snap/storage';
import { provideStoreBridge } from 'ngrx-snap/store';
import { routes } from './app.routes';
import { loadOrders, ordersFeature } from './orders/orders-slice';
import { switchesInterceptor } from './switches/switches-interceptor';
import { UserStore } from './users/user-store';

/** Set for each build configuration in angular.json. */
declare const WITH_DEVTOOLS: boolean;

export const appConfig: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes, withInMemoryScrolling({ scrollPositionRestoration: 'top' })),
    provideHttpClient(withFetch(), withInterceptors([switchesInterceptor])),
    { provide: DEFAULT_CURRENCY_CODE, useValue: 'EUR' },

    provideUser(() => inject(UserStore).userId),
    provideStorage({ prefix: 'shop' }),
    WITH_DEVTOOLS ? provideDevtools({ name: 'Bookshop', production: true }) : [],

    provideStore(),
    provideState(ordersFeature),
    provideEffects({ loadOrders }),
    provideStoreBridge(),
  ],
};
