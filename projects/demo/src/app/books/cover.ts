import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';

/** A cover whose colour and pattern follow from the title. `--cover-width` sets its size. */
@Component({
  selector: 'shop-cover',
  template: '',
  styleUrl: './cover.css',
  host: { 'aria-hidden': 'true', '[style.--hue]': 'hash() % 360', '[attr.data-pattern]': 'hash() % 4' },
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Cover {
  readonly title = input.required<string>();
  protected readonly hash = computed(() =>
    [...this.title()].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 99_991, 7),
  );
}
