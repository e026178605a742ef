import { ChangeDetectionStrategy, Component, inject, linkedSignal } from '@angular/core';
import { GENRES } from '../books/book';
import { CatalogueStore } from './catalogue-store';

const SORTS = [
  { label: 'Newest first', field: 'year', direction: 'desc' },
  { label: 'Title, A to Z', field: 'title', direction: 'asc' },
  { label: 'Lowest price', field: 'price', direction: 'asc' },
  { label: 'Highest price', field: 'price', direction: 'desc' },
] as const;

@Component({
  selector: 'shop-catalogue-filters',
  template: `
    <label class="field search">
      Search titles
      <input #text type="search" [value]="typed()" (input)="search(text.value)" />
    </label>
    <label class="field">
      Genre
      <select #genres (change)="catalogue.updateFilter({ genre: genres.value })">
        <option value="" [selected]="!catalogue.filter().genre">All genres</option>
        @for (genre of allGenres; track genre) {
          <option [selected]="genre === catalogue.filter().genre">{{ genre }}</option>
        }
      </select>
    </label>
    <label class="field">
      Sort by
      <select #order (change)="sortBy(order.selectedIndex)">
        @let current = catalogue.sort();
        @for (sort of sorts; track sort) {
          <option [selected]="sort.field === current?.field && sort.direction === current?.direction">
            {{ sort.label }}
          </option>
        }
      </select>
    </label>
  `,
  styles: `
    :host {
      display: flex;
      flex-wrap: wrap;
      gap: 0.75rem;
    }
    .field {
      flex: 1 1 9rem;
    }
    .search {
      flex: 4 1 18rem;
    }
  `,
  host: { role: 'search' },
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class CatalogueFilters {
  protected readonly catalogue = inject(CatalogueStore);
  protected readonly allGenres = GENRES;
  protected readonly sorts = SORTS;
  /** Follows the filter, but keeps a space that the user has typed at the end. */
  protected readonly typed = linkedSignal<string, string>({
    source: () => this.catalogue.filter().title,
    computation: (title, last) => (last?.value.trim() === title ? last.value : title),
  });

  protected search(text: string): void {
    this.typed.set(text);
    this.catalogue.search(text.trim());
  }

  protected sortBy(index: number): void {
    const { field, direction } = SORTS[index];
    this.catalogue.setSort({ field, direction });
  }
}
