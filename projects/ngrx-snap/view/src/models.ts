import type { Signal } from '@angular/core';
import type { CrudSort } from 'ngrx-snap/crud';
import type { NameHints } from 'ngrx-snap/internal';

type ViewSort<Entity> = CrudSort<Entity, keyof Entity & string>;

/** Options of `withEntityView`. */
export interface EntityViewOptions<Entity, Filter, Name extends string, Collection extends string = ''> {
  /** The view's name in the store. */
  as: Name;
  /** The collection whose rows it shows. Default: the unnamed one. */
  collection?: Collection | NameHints['collection'];
  /** The first filter. Default: `{}`. */
  filter?: Filter;
  /** Whether a row is shown. It may read signals. Default: all are. */
  matches?: (row: Entity, filter: NoInfer<Filter>) => boolean;
  /** The first order. Default: the collection's. */
  sort?: ViewSort<Entity>;
  /** Gives a field its own ascending order. It gets no missing values, and must read no signals. Default: none. */
  compare?: {
    [Field in keyof Entity]?: (a: NonNullable<Entity[Field]>, b: NonNullable<Entity[Field]>) => number;
  };
  /** Rows on a page. Default: no pages. */
  pageSize?: number;
}

/** The slice that holds a view's query. */
export interface EntityViewQuery<Entity, Filter> {
  filter: Filter;
  sort: ViewSort<Entity> | null;
  page: number;
  /** Set once `gotoPage` has been given one. */
  pageSize?: number;
}

/** A filtered, sorted page of a collection's rows. */
export interface EntityView<Entity, Filter> {
  readonly rows: Signal<Entity[]>;
  /** How many rows match, on all pages. */
  readonly total: Signal<number>;
  readonly filter: Signal<Filter>;
  readonly sort: Signal<ViewSort<Entity> | undefined>;
  /** Counts from 1, and is never past the end. `page.size()` is the number of rows on a page. */
  readonly page: Signal<number> & { readonly size: Signal<number | undefined> };
  /** At least 1. */
  readonly pageCount: Signal<number>;
  /** Changes some fields of the filter, and goes to page 1. */
  updateFilter(changes: Partial<Filter>): void;
  /** Goes to page 1 in this order, or in the collection's. */
  setSort(sort: ViewSort<Entity> | undefined): void;
  gotoPage(page: number, pageSize?: number): void;
}
