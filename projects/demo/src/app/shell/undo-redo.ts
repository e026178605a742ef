import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { trackHistory } from 'ngrx-snap/history';
import { CartStore } from '../cart/cart-store';
import { CatalogueStore } from '../catalogue/catalogue-store';

/** One history over the cart and the catalogue. Undoing a change to a book sends the opposite write. */
@Component({
  selector: 'shop-undo-redo',
  template: `
    <button
      type="button"
      class="quiet icon"
      aria-label="Undo"
      title="Undo"
      aria-keyshortcuts="Control+Z Meta+Z"
      [attr.aria-disabled]="!history.canUndo()"
      (click)="history.undo()"
    >
      <svg viewBox="0 0 24 24"><path d="M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-4" /></svg>
    </button>
    <button
      type="button"
      class="quiet icon"
      aria-label="Redo"
      title="Redo"
      aria-keyshortcuts="Control+Shift+Z Meta+Shift+Z Control+Y"
      [attr.aria-disabled]="!history.canRedo()"
      (click)="history.redo()"
    >
      <svg viewBox="0 0 24 24"><path d="m15 5 5 5-5 5m5-5H9a5 5 0 0 0 0 10h4" /></svg>
    </button>
  `,
  styles: ':host { display: flex }',
  host: { '(document:keydown)': 'onKey($event)' },
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class UndoRedo {
  protected readonly history = trackHistory([inject(CartStore), inject(CatalogueStore)], {
    collections: [''],
  });

  protected onKey(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    // A text field has an undo of its own.
    if (event.target instanceof Element && event.target.matches(':read-write')) return;

    const key = event.key.toLowerCase();
    if (key !== 'z' && !(key === 'y' && event.ctrlKey)) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) this.history.redo();
    else this.history.undo();
  }
}
