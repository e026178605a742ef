import { type Resource, type ResourceStatus, type Signal, inject, signal } from '@angular/core';
import { patchState, signalStore, withState } from '@ngrx/signals';
import { event } from '@ngrx/signals/events';
import { expectTypeOf } from 'expect-type';
import type { Outcome, Run } from 'ngrx-snap';
import {
  type AsyncOptionSet,
  asyncMutation,
  asyncProcess,
  sharedProcess,
  withAsyncProcess,
} from 'ngrx-snap/async';
import { type Observable, of } from 'rxjs';
import { z } from 'zod';

interface Book {
  id: number;
  title: string;
}
declare const api: { book(id: number): Promise<Book>; list(): Observable<Book[]>; raw(): Promise<unknown> };

// Params, value, key and mapped error are inferred from `run`, `key` and `mapError`.
const book = asyncProcess({
  run: (params: { id: number }, { abortSignal }) => {
    expectTypeOf(abortSignal).toEqualTypeOf<AbortSignal>();
    return api.book(params.id);
  },
  key: (params) => params.id,
  mapError: (error) => ({ text: String(error) }),
  when: [(params) => params.id > 0, async () => true],
  onSuccess: (value, params) => {
    expectTypeOf(value).toEqualTypeOf<Book>();
    expectTypeOf(params).toEqualTypeOf<{ id: number }>();
  },
  onError: (error) => expectTypeOf(error).toEqualTypeOf<{ text: string }>(),
  onSettled: (outcome) => expectTypeOf(outcome).toEqualTypeOf<Outcome<Book, { text: string }>>(),
});
expectTypeOf(book({ id: 1 })).toEqualTypeOf<Run<Book, { text: string }>>();
expectTypeOf(book.value).toEqualTypeOf<Signal<Book | undefined>>();
expectTypeOf(book.status()).toEqualTypeOf<ResourceStatus>();
expectTypeOf(book.select).parameter(0).toEqualTypeOf<number>();
expectTypeOf(book.select(1).error()).toEqualTypeOf<{ text: string } | undefined>();
expectTypeOf(book.asResource()).toEqualTypeOf<Resource<Book | undefined>>();
// @ts-expect-error the params are required
book();
// @ts-expect-error the key is a number
book.select('1');
// @ts-expect-error not a book
book.set('title');
// @ts-expect-error the source gives other params
book.connect(signal('1'));

// A process without params is called with none, and an observable is unwrapped.
const list = asyncProcess({ run: () => api.list() });
expectTypeOf(list()).toEqualTypeOf<Run<Book[], unknown>>();
// @ts-expect-error it takes no params
list(1);

expectTypeOf(asyncProcess({ run: (text: string) => text.length }).value()).toEqualTypeOf<
  number | undefined
>();
expectTypeOf(asyncProcess({ run: api.book, key: true }).select)
  .parameter(0)
  .toEqualTypeOf<number>();
const either = asyncProcess({ run: (id: number) => (id ? api.book(id) : of(null)) });
expectTypeOf(either.value()).toEqualTypeOf<Book | null | undefined>();
const maybe = asyncProcess({
  run: (id: number) => id > 0 && api.book(id),
  onSuccess: (value) => expectTypeOf(value).toEqualTypeOf<Book | false>(),
});
expectTypeOf(maybe.value()).toEqualTypeOf<Book | false | undefined>();
const listed = asyncProcess({ run: (query: string) => (query ? api.list() : []) });
expectTypeOf(listed.value()?.[0]).toEqualTypeOf<Book | undefined>();
expectTypeOf(asyncProcess<Book, number>({ run: api.book })(1)).toEqualTypeOf<Run<Book>>();

export function cached<T>(load: (id: number) => Observable<T>): Signal<T | undefined> {
  return asyncProcess({ run: load, key: true }).value;
}
export function saved<T>(save: (draft: T) => Promise<T>): Signal<T | undefined> {
  return asyncMutation({ run: save }).value;
}

// Without an annotation on `run`, the params come from `params`.
const followed = asyncProcess({ params: signal<number | undefined>(1), run: (id) => api.book(id) });
expectTypeOf(followed).parameter(0).toEqualTypeOf<number>();
// @ts-expect-error `params` gives something that `run` does not take
asyncProcess({ run: api.book, params: () => 'one' });

// Schemas give the types on both sides of them.
const parsed = asyncMutation({
  run: (id) => {
    expectTypeOf(id).toEqualTypeOf<number>();
    return api.raw();
  },
  input: z.string().transform(Number),
  output: z.object({ at: z.string().transform((text) => new Date(text)) }),
  onSuccess: (value) => expectTypeOf(value).toEqualTypeOf<{ at: Date }>(),
});
expectTypeOf(parsed).parameter(0).toEqualTypeOf<string>();
expectTypeOf(parsed.value()).toEqualTypeOf<{ at: Date } | undefined>();

// @ts-expect-error a write is never cached
asyncMutation({ run: api.book, staleTime: 1 });
// @ts-expect-error a read invalidates nothing
asyncProcess({ run: api.book, refreshOn: list });

const logged: AsyncOptionSet = { retry: 2, onError: (error) => console.error(error) };
const BOOK = sharedProcess(() => asyncProcess({ run: api.book, key: true, use: [logged] }));

export const Store = signalStore(
  withState({ query: '', saved: null as Book | null }),
  withAsyncProcess((store) => {
    const save = asyncMutation({
      run: (draft: Book) => api.book(draft.id),
      onSuccess: (saved) => patchState(store, { saved }),
    });
    return {
      save,
      book: inject(BOOK),
      search: asyncProcess({
        run: (query: string) => of([query]),
        params: () => store.query() || undefined,
        refreshOn: ['focus', save, event('[Books] changed')],
      }),
      _hidden: asyncProcess({ run: () => 1 }),
    };
  }),
);
declare const store: InstanceType<typeof Store>;
expectTypeOf(store.search.value()).toEqualTypeOf<string[] | undefined>();
expectTypeOf(store.book.select(7).value()).toEqualTypeOf<Book | undefined>();
expectTypeOf(store.save).parameter(0).toEqualTypeOf<Book>();
expectTypeOf(store).not.toHaveProperty('_hidden');

// @ts-expect-error only processes can be added
signalStore(withAsyncProcess(() => ({ count: signal(0) })));
