import { signal, type WritableSignal } from '@angular/core';
import { signalStore, type, withProps, withState } from '@ngrx/signals';
import { withEntities } from '@ngrx/signals/entities';
import { expectTypeOf } from 'expect-type';
import type { Run } from 'ngrx-snap';
import { byVersion, restSource, withCrud } from 'ngrx-snap/crud';
import { editRow, linkSlice } from 'ngrx-snap/forms';
import { withQueryParams } from 'ngrx-snap/router';
import { withEntityView } from 'ngrx-snap/view';

interface Book {
  id: number;
  title: string;
  genre: 'poetry' | 'travel';
  version: number;
}
const source = () => restSource<Book, { q: string }>({ url: '/books' });
const withBooks = () =>
  withCrud({ entity: type<Book>(), source, filter: { q: '' }, locking: byVersion('version') });

export const Store = signalStore(
  withState({ tab: 'all' }),
  withBooks(),
  withEntities({ entity: type<{ id: string; name: string }>(), collection: 'tag' }),
  withEntityView({
    as: 'table',
    filter: { min: 0 },
    matches: (book, { min }) => book.id > min,
    compare: { title: (a, b) => a.length - b.length },
  }),
  withEntityView({ as: 'tags', collection: 'tag', sort: { field: 'name', direction: 'asc' } }),
  withQueryParams({ pick: ['tab'], collections: [''], views: ['table'], push: ['page', 'q', 'table.min'] }),
  withProps((store) => ({ tabModel: linkSlice(store, 'tab') })),
);
declare const store: InstanceType<typeof Store>;

expectTypeOf(store.table.rows()).toEqualTypeOf<Book[]>();
expectTypeOf(store.tags.rows()[0].name).toEqualTypeOf<string>();
expectTypeOf(store.tabModel).toEqualTypeOf<WritableSignal<string>>();
void store.getAll({ filter: { q: 'a' }, pageSize: 5 });
[1].forEach(store.getAll);
[1].filter(store.isPending);

const draft = editRow(store, signal(1), { empty: { title: '', genre: 'poetry' } });
expectTypeOf(draft.model()).toEqualTypeOf<{ title: string; genre: 'poetry' | 'travel' }>();
expectTypeOf(draft.save()).toEqualTypeOf<Run<Book>>();
void [draft.errors()['title'], draft.errors()['genre.0'], draft.errors()['']];

// @ts-expect-error A misspelt field of the form
editRow(store, signal(1), { empty: { titel: '' } });
// @ts-expect-error A misspelt field of the errors
void draft.errors()['titel'];
// @ts-expect-error A misspelt field of the filter
store.table.updateFilter({ mni: 1 });
// @ts-expect-error A misspelt version
withCrud({ entity: type<Book>(), source, locking: byVersion('verison') });
// prettier-ignore
// @ts-expect-error A misspelt slice
signalStore(withState({ tab: '' }), withProps((store) => ({ model: linkSlice(store, 'tba') })));
// prettier-ignore
// @ts-expect-error A misspelt slice
signalStore(withState({ tab: '' }), withQueryParams({ pick: ['tba'] }));
// prettier-ignore
// @ts-expect-error A misspelt collection
signalStore(withBooks(), withQueryParams({ collections: ['book'] }));
// prettier-ignore
// @ts-expect-error A misspelt parameter
signalStore(withBooks(), withQueryParams({ collections: [''], push: ['pgae'] }));
// prettier-ignore
// @ts-expect-error A misspelt collection
signalStore(withBooks(), withEntityView({ as: 'table', collection: 'book' }));
// prettier-ignore
// @ts-expect-error A misspelt field of the row
signalStore(withBooks(), withEntityView({ as: 'table', sort: { field: 'titel', direction: 'asc' } }));
