import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, DOCUMENT, effect, inject, signal } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { Router, RouterLink, RouterLinkActive } from '@angular/router';
import { injectUnsaved } from 'ngrx-snap';
import { CatalogueStore } from '../catalogue/catalogue-store';
import { ReviewStore } from '../reviews/review-store';
import { type User, USERS, UserStore } from '../users/user-store';
import { HeaderStore } from './header-store';
import { ThemeStore } from './theme-store';
import { UndoRedo } from './undo-redo';

/** A save that keeps failing must not hold the user for ever. */
const MAX_LOGOUT_WAIT = 10_000;

@Component({
  selector: 'shop-header',
  imports: [CurrencyPipe, FormsModule, RouterLink, RouterLinkActive, UndoRedo],
  providers: [HeaderStore],
  templateUrl: './header.html',
  styleUrl: './header.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Header {
  readonly #router = inject(Router);
  readonly #outboxes = [inject(CatalogueStore).outbox, inject(ReviewStore).outbox];
  readonly #unsaved = injectUnsaved();
  protected readonly loggingOut = signal(false);
  protected readonly header = inject(HeaderStore);
  protected readonly theme = inject(ThemeStore);
  protected readonly account = inject(UserStore);
  protected readonly users = USERS;

  constructor() {
    const { style } = inject(DOCUMENT).documentElement;
    effect(() => (style.colorScheme = this.theme.dark() ? 'dark' : 'light'));
  }

  protected async logOut(): Promise<void> {
    this.loggingOut.set(true);
    const saved = this.#unsaved
      .whenSaved()
      .then(() => Promise.all(this.#outboxes.map((outbox) => outbox.flush())));
    await Promise.race([saved, new Promise((done) => setTimeout(done, MAX_LOGOUT_WAIT))]);
    this.loggingOut.set(false);
    this.switchTo('Guest');
  }

  protected switchTo(user: User): void {
    this.account.switchTo(user);
    this.#router.navigateByUrl('/');
  }
}
