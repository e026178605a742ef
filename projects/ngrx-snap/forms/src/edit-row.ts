import {
  computed,
  DestroyRef,
  effect,
  inject,
  linkedSignal,
  type Signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import { type Run, SnapError } from 'ngrx-snap';
import { type Expected, injectSessions, ROW_PORTS } from 'ngrx-snap/internal';
import { formModel } from './model/form-model';
import { type EditorHost, RowEditor } from './model/row-editor';

/** Options of `editRow`. */
export interface EditRowOptions<Fields> {
  /** Names the form's fields, and holds their values for a new row. */
  empty: Fields;
}

/** A field, a dotted path into it, or `''` for the row as a whole. */
type ErrorPath<Field extends string> = Field | `${Field}.${string}` | '';

/** A row with the user's changes on top. */
export interface RowDraft<Entity, Fields> {
  /** For the form. A refresh or a push updates only the fields that the user has left alone. */
  readonly model: WritableSignal<Fields>;
  /** The row as the store has it. There is none for a new row, or while it is not loaded. */
  readonly row: Signal<Entity | undefined>;
  /** The row that the last save has created, as the store has it now. It goes when the user begins the next one. */
  readonly created: Signal<Entity | undefined>;
  readonly isDirty: Signal<boolean>;
  readonly changes: Signal<Partial<Fields>>;
  /** The changed fields that somebody else has changed too, since the user began on them. */
  readonly conflicts: Signal<(keyof Fields & string)[]>;
  /** The `fieldErrors` of the last save. A field's errors go when it is edited. */
  readonly errors: Signal<Partial<Record<ErrorPath<keyof Fields & string>, string[]>>>;
  /** Whether the last save has ended with an error, and its changes are still in the form. */
  readonly hasFailed: Signal<boolean>;
  /** Patches `changes()`, or creates the row. What was typed stays if that fails. */
  save(): Run<Entity>;
  /** Drops the changes. So do another id and a logout. */
  discard(): void;
}

/**
 * Edits a row of a `withCrud` collection in a form. While the id is `undefined`, it is a new row. Needs an
 * injection context.
 *
 * @example
 * readonly draft = editRow(inject(BookStore), this.id, { empty: { title: '', price: 0 } });
 * readonly form = form(this.draft.model);
 */
export function editRow<
  Entity extends object,
  Fields extends {
    [Key in keyof Fields]: Key extends keyof Entity ? Entity[Key] : Expected<'a field that the row has'>;
  },
>(
  collection: { readonly page: Signal<number>; readonly current: Signal<Entity | undefined> },
  id: () => string | number | null | undefined,
  { empty }: EditRowOptions<Fields>,
): RowDraft<Entity, { [Key in keyof Fields & keyof Entity]: Fields[Key] | NonNullable<Entity[Key]> }> {
  // A store and a named collection share no object but their signals, so one of those is the key.
  const port = ROW_PORTS.get(collection?.page);
  if (!port)
    throw new SnapError(
      'misuse',
      'editRow needs a store with withCrud, or a named collection such as store.book.',
    );
  const sessions = injectSessions();
  const rowId = computed(() => id() ?? undefined);
  const destroyRef = inject(DestroyRef);
  const host: EditorHost = {
    port,
    id: rowId,
    empty,
    shows: (one) => !destroyRef.destroyed && one === untracked(editor),
  };
  const newEditor = (): RowEditor => new RowEditor(host, sessions?.current());
  const editor = linkedSignal<{ id: string | number | undefined }, RowEditor>({
    // The user is read so that a change of user asks `isSameEdit` again.
    source: () => ({ id: rowId(), user: sessions?.user() }),
    computation: (now, last) => (last?.value.isSameEdit(last.source.id, now.id) ? last.value : newEditor()),
  });
  const changes = computed(() => editor().changes());
  const heldId = computed(() => rowId() ?? editor().createdId());
  untracked(() =>
    effect((onCleanup) => {
      const held = heldId();
      if (held !== undefined) onCleanup(port.hold(held));
    }),
  );

  return {
    model: formModel(
      () => editor().value(),
      (value) => editor().write(value),
    ),
    row: computed(() => editor().row()),
    created: computed(() => editor().created()),
    isDirty: computed(() => Object.keys(changes()).length > 0),
    changes,
    conflicts: computed(() => editor().conflicts()),
    errors: computed(() => editor().errors()),
    hasFailed: computed(() => editor().hasFailed()),
    save: () => untracked(() => editor().save()),
    discard: () => untracked(() => editor.set(newEditor())),
  } as never;
}
