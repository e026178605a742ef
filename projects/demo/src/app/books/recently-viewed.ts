import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { Cover } from './cover';
import { ViewedStore } from './viewed-store';

@Component({
  selector: 'shop-recently-viewed',
  imports: [Cover, RouterLink],
  template: `
    <section class="card panel" aria-labelledby="viewed-title">
      <h2 id="viewed-title">Recently viewed</h2>
      @if (books().length) {
        <ul>
          @for (book of books(); track book.id) {
            <li>
              <shop-cover [title]="book.title" />
              <a class="title" [routerLink]="['/books', book.id]">{{ book.title }}</a>
            </li>
          }
        </ul>
      } @else {
        <p class="hint">Books that you open appear here.</p>
      }
    </section>
  `,
  styles: `
    ul {
      display: grid;
      gap: 0.6rem;
    }
    li {
      --cover-width: 1.75rem;
      display: flex;
      gap: 0.7rem;
      align-items: center;
    }
    .title {
      font-size: 0.95rem;
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class RecentlyViewed {
  readonly #viewed = inject(ViewedStore);
  protected readonly books = computed(() => [...this.#viewed.books.values()].reverse());
}
