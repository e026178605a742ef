import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, DOCUMENT, effect, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { Router, RouterLink, RouterLinkActive } from '@angular/router';
import { type User, USERS, UserStore } from '../users/user-store';
import { HeaderStore } from './header-store';
import { ThemeStore } from './theme-store';
import { UndoRedo } from './undo-redo';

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
  protected readonly header = inject(HeaderStore);
  protected readonly theme = inject(ThemeStore);
  protected readonly account = inject(UserStore);
  protected readonly users = USERS;

  constructor() {
    const { style } = inject(DOCUMENT).documentElement;
    effect(() => (style.colorScheme = this.theme.dark() ? 'dark' : 'light'));
  }

  protected switchTo(user: User): void {
    this.account.switchTo(user);
    this.#router.navigateByUrl('/');
  }
}
