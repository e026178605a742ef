import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Router, RouterLink } from '@angular/router';
import { CheckoutStore, DELIVERY_PRICES, STEPS } from './checkout-store';

@Component({
  selector: 'shop-checkout-page',
  imports: [CurrencyPipe, RouterLink],
  providers: [CheckoutStore],
  templateUrl: './checkout-page.html',
  styleUrl: './checkout-page.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class CheckoutPage {
  readonly checkout = inject(CheckoutStore);

  protected readonly steps = STEPS;
  protected readonly prices = DELIVERY_PRICES;
  protected readonly deliveries = ['Standard', 'Express'] as const;
  protected readonly addressFields = [
    { key: 'name', label: 'Name', autocomplete: 'name' },
    { key: 'street', label: 'Street', autocomplete: 'address-line1' },
    { key: 'city', label: 'City', autocomplete: 'address-level2' },
  ] as const;

  constructor() {
    // After a reload there is no previous page, and the stored address stands.
    const previous = inject(Router).currentNavigation()?.previousNavigation?.finalUrl;
    if (previous) this.checkout.start({ returnUrl: previous.toString() });
  }

  protected editAddress(key: string, text: string): void {
    this.checkout.editAddress({ [key]: text });
  }

  protected submit(event: Event): void {
    event.preventDefault();
    if (STEPS[this.checkout.step()] === 'Review') this.checkout.place();
    else this.checkout.next();
  }
}
