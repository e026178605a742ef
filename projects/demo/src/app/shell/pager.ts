import { ChangeDetectionStrategy, Component, input, output } from '@angular/core';

@Component({
  selector: 'shop-pager',
  template: `
    @if (pageCount() > 1) {
      <!-- aria-disabled, because a disabled button would drop the focus on the last page. -->
      <nav aria-label="Pages">
        <button type="button" [attr.aria-disabled]="page() === 1" (click)="turnTo(page() - 1)">
          Previous
        </button>
        <span>Page {{ page() }} of {{ pageCount() }}</span>
        <button type="button" [attr.aria-disabled]="page() >= pageCount()" (click)="turnTo(page() + 1)">
          Next
        </button>
      </nav>
    }
  `,
  styles: `
    :host {
      display: contents;
    }
    nav {
      display: flex;
      gap: 1rem;
      align-items: center;
      justify-content: center;
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Pager {
  readonly page = input.required<number>();
  readonly pageCount = input.required<number>();
  readonly turned = output<number>();

  protected turnTo(page: number): void {
    if (page >= 1 && page <= this.pageCount()) this.turned.emit(page);
  }
}
