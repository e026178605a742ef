import { ChangeDetectionStrategy, Component, type ElementRef, inject, viewChild } from '@angular/core';
import { Router, RouterOutlet } from '@angular/router';
import { RecentlyViewed } from './books/recently-viewed';
import { OutboxPanel } from './outbox/outbox-panel';
import { Activity } from './shell/activity';
import { Header } from './shell/header';
import { Switches } from './switches/switches';

@Component({
  selector: 'shop-root',
  imports: [Activity, Header, OutboxPanel, RecentlyViewed, RouterOutlet, Switches],
  template: `
    <button type="button" class="skip" (click)="main.focus()">Skip to content</button>
    <shop-header />
    <div class="columns">
      <main #main tabindex="-1"><shop-outbox-panel /><router-outlet (activate)="focusNewPage()" /></main>
      <aside>
        <shop-switches />
        <shop-recently-viewed />
      </aside>
    </div>
    <shop-activity />
  `,
  styleUrl: './app.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class App {
  readonly #router = inject(Router);
  private readonly page = viewChild.required<ElementRef<HTMLElement>>('main');

  protected focusNewPage(): void {
    if (this.#router.navigated) this.page().nativeElement.focus({ preventScroll: true });
  }
}
