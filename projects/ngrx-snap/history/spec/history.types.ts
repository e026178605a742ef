import type { Signal } from '@angular/core';
import { signalState, signalStore, signalStoreFeature, type, withMethods, withState } from '@ngrx/signals';
import { withEntities } from '@ngrx/signals/entities';
import { expectTypeOf } from 'expect-type';
import { withReset } from 'ngrx-snap';
import { snapshotStores, trackHistory, withUndoRedo } from 'ngrx-snap/history';

interface Book {
  id: number;
}
const books = withEntities({ entity: type<Book>(), collection: 'book' });
const text = withState({ text: '' });

const NoteStore = signalStore(
  withState({ text: '', cursor: 0 }),
  withUndoRedo({ pick: ['text'] }),
  withReset(),
  withMethods((store) => ({ back: () => store.canUndo() && store.undo() })),
);
const notes = new NoteStore();
expectTypeOf(notes.text).toEqualTypeOf<Signal<string>>();
expectTypeOf(notes.canRedo).toEqualTypeOf<Signal<boolean>>();
expectTypeOf(notes.undoLabel).toEqualTypeOf<Signal<string | undefined>>();
expectTypeOf(notes.clearHistory).toEqualTypeOf<() => void>();

const BookStore = signalStore(books, withEntities<Book>(), withUndoRedo({ collections: ['book', ''] }));
signalStore(withUndoRedo({ maxStackSize: 5 }), text);

// @ts-expect-error: no such slice
signalStore(text, withUndoRedo({ pick: ['txet'] }));
// @ts-expect-error: no such slice
signalStore(text, withUndoRedo({ omit: ['txet'] }));
// @ts-expect-error: no such collection
signalStore(books, withUndoRedo({ collections: ['author'] }));
// @ts-expect-error: no unnamed collection
signalStore(books, withUndoRedo({ collections: [''] }));

function withDraft<T>(draft: T) {
  return signalStoreFeature(withState({ draft }), withUndoRedo({ pick: ['draft'] }));
}
expectTypeOf(new (signalStore(withDraft(1)))().draft()).toEqualTypeOf<number>();

function withRows<Row extends Book>() {
  return signalStoreFeature(withEntities<Row>(), withUndoRedo({ collections: [''] }));
}
expectTypeOf(new (signalStore(withRows<Book>()))().entities()).toEqualTypeOf<Book[]>();

const history = trackHistory([notes, new BookStore(), signalState({ zoom: 1 })], {
  pick: ['text', 'zoom'],
  collections: ['book'],
});
expectTypeOf(history.redoLabel).toEqualTypeOf<Signal<string | undefined>>();
expectTypeOf(history.destroy).toEqualTypeOf<() => void>();
// @ts-expect-error: none of the stores has it
trackHistory([notes, new BookStore()], { omit: ['zoom'] });
// @ts-expect-error: none of the stores has it
trackHistory([notes], { collections: ['book'] });
// @ts-expect-error: a class is no store
trackHistory([NoteStore]);

expectTypeOf(snapshotStores(notes, new BookStore()).restore).toEqualTypeOf<() => void>();
// @ts-expect-error: a class is no store
snapshotStores(NoteStore);
