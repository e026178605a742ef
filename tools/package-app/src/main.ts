import { provideHttpClient } from '@angular/common/http';
import { ApplicationRef, ChangeDetectionStrategy, Component, inject, VERSION } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideDevtools } from 'ngrx-snap/devtools';
import { probeNgrxInternals } from './ngrx-internals';
import { OfferStore } from './resource-store';
import { probeRouteClient } from './route-client';
import { ShopStore } from './shop-store';

@Component({
  selector: 'app-root',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <p id="angular">{{ angular }}</p>
    <p id="internals">{{ internals }}</p>
    <p id="user">{{ store.user() }}</p>
    <p id="call-state">{{ store.callState() }}</p>
    <p id="cart">{{ store.cart().join() }}</p>
    <p id="discount">{{ store.discount() }}</p>
    <p id="price">{{ store.price.value() }}</p>
    @for (book of store.entities(); track book.id) {
      <h2>{{ book.title }}</h2>
      <button (click)="store.add({ id: book.id })">Add {{ book.id }}</button>
      <button (click)="store.patchOne({ id: book.id, title: 'Renamed' })">Rename {{ book.id }}</button>
    }
    <button (click)="store.undo()">Undo</button>
    <p id="offers">{{ offers.summary() }}</p>
    <button (click)="offers.resetState()">Dismiss</button>
  `,
})
class App {
  protected readonly angular = VERSION.full;
  protected readonly internals = JSON.stringify(probeNgrxInternals());
  protected readonly store = inject(ShopStore);
  protected readonly offers = inject(OfferStore);

  constructor() {
    this.store.getAll();
    const app = inject(ApplicationRef);
    Object.assign(window, {
      probeRouteClient: () => probeRouteClient(app.injector),
      whenStable: () => app.whenStable(),
    });
  }
}

bootstrapApplication(App, { providers: [provideHttpClient(), provideDevtools({ production: true })] });
