import { inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute } from '@angular/router';
import { signalStore, withComputed, withHooks, withProps } from '@ngrx/signals';
import { map } from 'rxjs';
import { BookDetails } from './book-details';

/** The book that the route names, from the shared cache. */
export const BookStore = signalStore(
  withProps(() => ({
    _details: inject(BookDetails),
    _id: toSignal(inject(ActivatedRoute).params.pipe(map(({ id }) => Number(id))), { requireSync: true }),
  })),
  withComputed(({ _details, _id }) => ({ book: () => _details.select(_id()) })),
  withHooks({ onInit: ({ _details, _id }) => _details.connect(_id) }),
);
