import {
  afterNextRender,
  ChangeDetectionStrategy,
  Component,
  computed,
  type ElementRef,
  input,
  output,
  signal,
  viewChild,
} from '@angular/core';
import { FormsModule } from '@angular/forms';
import * as z from 'zod';
import { type Book, BookFields, GENRES } from '../books/book';
import { CoverUpload } from './cover-upload';

type Field = keyof BookFields;

@Component({
  selector: 'shop-book-editor',
  imports: [CoverUpload, FormsModule],
  templateUrl: './book-editor.html',
  styleUrl: './book-editor.css',
  host: { '(keydown.escape)': 'finished.emit({})' },
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class BookEditor {
  readonly book = input.required<Book>();
  /** The fields that were changed, with the version that they are based on; none after Cancel. */
  readonly finished = output<Partial<Book>>();

  private readonly title = viewChild.required<ElementRef<HTMLInputElement>>('title');
  protected readonly genres = GENRES;

  /** Kept apart from the book, so that a server's answer does not replace what is being typed. */
  readonly #typed = signal<Partial<Record<Field, unknown>>>({});
  #version?: number;
  readonly #submitted = signal(false);
  readonly #parsed = computed(() => BookFields.partial().safeParse(this.#typed()));

  protected readonly draft = computed(() => ({ ...this.book(), ...this.#typed() }));
  protected readonly coverUrl = computed(() => this.draft().cover as Book['cover']);
  protected readonly errors = computed(() => {
    const { error } = this.#parsed();
    return error && this.#submitted() ? z.flattenError(error).fieldErrors : {};
  });

  constructor() {
    afterNextRender(() => {
      const input = this.title().nativeElement;
      input.focus();
      input.select();
    });
  }

  protected set(field: Field, value: unknown): void {
    this.#version ??= this.book().version;
    this.#typed.update((typed) => ({ ...typed, [field]: value }));
  }

  protected save(): void {
    const { data } = this.#parsed();
    if (data) this.finished.emit(this.#version ? { ...data, version: this.#version } : data);
    else this.#submitted.set(true);
  }
}
