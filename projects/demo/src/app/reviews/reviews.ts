import {
  ChangeDetectionStrategy,
  Component,
  DestroyRef,
  effect,
  type ElementRef,
  inject,
  input,
  viewChild,
} from '@angular/core';
import { ReviewStore } from './review-store';

@Component({
  selector: 'shop-reviews',
  templateUrl: './reviews.html',
  styleUrl: './reviews.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Reviews {
  readonly bookId = input.required<number>();

  protected readonly reviews = inject(ReviewStore);
  private readonly more = viewChild<ElementRef<HTMLElement>>('more');

  constructor() {
    effect(() => this.reviews.getAll({ filter: { bookId: this.bookId() } }));

    const observer = new IntersectionObserver(
      (entries) => entries.at(-1)?.isIntersecting && this.reviews.loadMore(),
    );
    inject(DestroyRef).onDestroy(() => observer.disconnect());
    // Observed anew after each page, because the button may still be in view.
    effect(() => {
      const button = this.more()?.nativeElement;
      observer.disconnect();
      if (button && !this.reviews.isLoading() && !this.reviews.lastError()) observer.observe(button);
    });
  }

  protected write(field: HTMLInputElement): void {
    const text = field.value.trim();
    if (text) this.reviews.createOne({ bookId: this.bookId(), text });
    field.value = '';
  }
}
