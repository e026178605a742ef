import { type HttpErrorResponse, HttpEventType } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, DestroyRef, inject, input, output } from '@angular/core';
import { asyncMutation } from 'ngrx-snap/async';
import { Cover } from '../books/cover';
import { UPLOAD_CLIENT } from './upload-client';

/** Uploads an image for a book's cover. The book gets it when the editor saves. */
@Component({
  selector: 'shop-cover-upload',
  imports: [Cover],
  template: `
    <shop-cover [title]="bookTitle()" [image]="image()" />
    <div class="field">
      <label for="book-cover">Cover</label>
      <input
        #picker
        id="book-cover"
        type="file"
        accept="image/jpeg,image/png,image/webp"
        aria-describedby="book-cover-error"
        (change)="choose(picker)"
      />
      @if (upload.isLoading()) {
        <progress
          aria-label="Upload"
          [attr.value]="upload.progress()?.loaded"
          [attr.max]="upload.progress()?.total"
        ></progress>
      }
      <p id="book-cover-error" class="error" aria-live="polite">{{ upload.error() }}</p>
    </div>
  `,
  styles: `
    :host {
      display: flex;
      flex-basis: 100%;
      gap: 0.75rem;
      align-items: start;
    }
    .field {
      flex: 1;
      min-width: 0;
    }
    progress {
      width: 100%;
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class CoverUpload {
  readonly bookTitle = input.required<string>();
  readonly image = input<string | null>();
  /** The URL of an image that has arrived. */
  readonly uploaded = output<string>();

  readonly #http = inject(UPLOAD_CLIENT);
  readonly upload = asyncMutation({
    run: (file: File) =>
      this.#http.post<{ url: string }>('/api/covers', file, { observe: 'events', reportProgress: true }),
    concurrency: 'switch',
    // It has a bar and a message of its own.
    track: false,
    mapError: (error): string => (error as HttpErrorResponse).error?.message ?? 'The upload failed.',
  });

  constructor() {
    // A mutation outlives its component, but nobody would use this image.
    inject(DestroyRef).onDestroy(() => this.upload.abort());
  }

  protected async choose(picker: HTMLInputElement): Promise<void> {
    const file = picker.files?.[0];
    if (!file) return;
    const outcome = await this.upload(file);
    // Choosing the same file again is then a change.
    if (outcome.status === 'error') picker.value = '';
    if (outcome.status !== 'success') return;
    const event = outcome.value;
    if (event.type === HttpEventType.Response && event.body) this.uploaded.emit(event.body.url);
  }
}
