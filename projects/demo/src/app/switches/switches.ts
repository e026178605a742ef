import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { injectStorage } from 'ngrx-snap/storage';
import { CartStorage } from '../cart/cart-storage';
import { SwitchesStore } from './switches-store';

@Component({
  selector: 'shop-switches',
  imports: [FormsModule],
  template: `
    <section class="card panel" aria-labelledby="switches-title">
      <h2 id="switches-title">Demo switches</h2>
      <label class="field">
        Latency
        <select [ngModel]="switches.latency()" (ngModelChange)="switches.set({ latency: $event })">
          <option [ngValue]="0">None</option>
          <option [ngValue]="500">Half a second</option>
          <option [ngValue]="2000">Two seconds</option>
        </select>
      </label>
      <label class="field">
        Keep carts in
        <select [ngModel]="switches.cartStorage()" (ngModelChange)="keepCartsIn($event)">
          <option>localStorage</option>
          <option>IndexedDB</option>
        </select>
      </label>
      <label class="choice">
        <input
          #fail
          type="checkbox"
          [checked]="switches.failNextWrite()"
          (change)="switches.set({ failNextWrite: fail.checked })"
        />
        Fail the next write
      </label>
      <p class="hint">Tick it and edit a book: the change shows at once, then rolls back.</p>
      <label class="choice">
        <input
          #offline
          type="checkbox"
          [checked]="switches.offline()"
          (change)="setOffline(offline.checked)"
        />
        Offline
      </label>
      <button type="button" (click)="storage.clearAll()">Forget my saved cart</button>
      <p class="hint">
        <kbd>Ctrl+Z</kbd> undoes a change to the cart or the catalogue. Add <kbd>Shift</kbd> to redo.
      </p>
    </section>
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Switches {
  protected readonly switches = inject(SwitchesStore);
  protected readonly storage = injectStorage(CartStorage);

  protected setOffline(offline: boolean): void {
    this.switches.set({ offline });
    // As a browser does when its connection comes back.
    if (!offline) window.dispatchEvent(new Event('online'));
  }

  /** A store gets its provider when it is created, so the page starts again. */
  protected keepCartsIn(cartStorage: 'localStorage' | 'IndexedDB'): void {
    this.switches.set({ cartStorage });
    location.reload();
  }
}
