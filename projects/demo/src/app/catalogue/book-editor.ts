import { afterNextRender, ChangeDetectionStrategy, Component, input, output } from '@angular/core';
import { FormField } from '@angular/forms/signals';
import { BookFields, GENRES } from '../books/book';
import type { BookForm } from './book-form';
import { CoverUpload } from './cover-upload';

@Component({
  selector: 'shop-book-editor',
  imports: [CoverUpload, FormField],
  templateUrl: './book-editor.html',
  styleUrl: './book-editor.css',
  host: { '(keydown.escape)': 'cancelled.emit()' },
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class BookEditor {
  readonly form = input.required<BookForm>();
  readonly submitted = output();
  readonly cancelled = output();
  protected readonly genres = GENRES;

  constructor() {
    afterNextRender(() => this.form().fields.title().focusBoundControl());
  }

  protected errorOf(name: 'title' | 'price' | 'ean'): string | undefined {
    const { fields, draft } = this.form();
    return fields[name]().errors()[0]?.message ?? draft.errors()[name]?.[0];
  }

  protected submit(): void {
    const { fields, draft } = this.form();
    if (fields().invalid()) return;
    // The schema also tidies: it trims the title, and takes the hyphens out of the EAN.
    draft.model.update((book) => Object.assign({ ...book }, BookFields.partial().parse(draft.changes())));
    this.submitted.emit();
  }
}
