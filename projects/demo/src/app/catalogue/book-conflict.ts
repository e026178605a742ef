import { ChangeDetectionStrategy, Component, computed, input, output } from '@angular/core';
import { SnapError } from 'ngrx-snap';
import type { Book } from '../books/book';

/** Shows both sides when two editors have changed the same field of a book, and lets the user choose. */
@Component({
  selector: 'shop-book-conflict',
  template: `
    @if (conflict(); as conflict) {
      <div class="notice" role="group" aria-label="Conflict">
        @for (field of conflict.fields; track field) {
          <p>
            Somebody else has set the {{ field }} to {{ conflict.theirs[field] }}. You wanted
            {{ conflict.mine?.[field] }}.
          </p>
        }
        <div class="actions">
          <button type="button" (click)="keepMine.emit(myChanges())">Keep mine</button>
          <button type="button" (click)="keepTheirs.emit()">Keep theirs</button>
        </div>
      </div>
    }
  `,
  styles: '.notice { display: grid; gap: 0.5rem; justify-content: start }',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class BookConflict {
  /** Why the book's last write failed. */
  readonly error = input<unknown>();
  readonly keepMine = output<Partial<Book> & Pick<Book, 'id'>>();
  readonly keepTheirs = output();

  protected readonly conflict = computed(() => {
    const error = this.error();
    return error instanceof SnapError && !error.conflict?.mine?.['deletedAt'] ? error.conflict : undefined;
  });

  protected myChanges(): Partial<Book> & Pick<Book, 'id'> {
    const { base = {}, mine = {} } = this.conflict() ?? {};
    const changes = Object.entries(mine).filter(([field, value]) => value !== base[field]);
    return { ...Object.fromEntries(changes), id: mine['id'] as number };
  }
}
