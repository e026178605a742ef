import { provideDevtoolsConfig, renameDevtoolsName } from '@angular-architects/ngrx-toolkit';
import { provideHttpClient } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { CounterStore, greet, injectGreetingStore, provideGreetingStore } from './actions';
import { BookStore, CartStore, DraftStore, NoteStore } from './stores';

@Component({
  selector: 'app-root',
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './app.html',
})
class App {
  protected readonly cart = inject(CartStore);
  protected readonly draft = inject(DraftStore);
  protected readonly books = inject(BookStore);
  protected readonly notes = inject(NoteStore);
  protected readonly counter = inject(CounterStore);
  protected readonly greetings = injectGreetingStore();
  protected readonly isFrozen = Object.isFrozen;

  constructor() {
    renameDevtoolsName(this.books, 'shelf');
  }

  protected greet() {
    this.greetings.dispatch(greet({ name: 'Ann' }));
  }
}

bootstrapApplication(App, {
  providers: [provideHttpClient(), provideGreetingStore(), provideDevtoolsConfig({ name: 'Toolkit shop' })],
});
