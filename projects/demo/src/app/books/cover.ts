import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';

/** An uploaded image, or else a colour and a pattern that follow from the title. `--cover-width` sets its size. */
@Component({
  selector: 'shop-cover',
  template: `@if (image(); as url) {
    <img [src]="url" alt="" />
  }`,
  styleUrl: './cover.css',
  host: { 'aria-hidden': 'true', '[style.--hue]': 'hash() % 360', '[attr.data-pattern]': 'hash() % 4' },
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Cover {
  readonly title = input.required<string>();
  readonly image = input<string | null>();
  protected readonly hash = computed(() =>
    [...this.title()].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 99_991, 7),
  );
}
