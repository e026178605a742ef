// What the user has typed over one row, kept apart from the row so that a refresh does not replace it. `editRow`
// makes it.
import { computed, linkedSignal, signal, type Signal, type WritableSignal } from '@angular/core';
import { type Outcome, type Run, SnapError } from 'ngrx-snap';
import { fieldErrors } from 'ngrx-snap/crud';
import { deepEqual, OpenRun, type RowPort } from 'ngrx-snap/internal';

type Fields = Record<string, unknown>;
type Id = string | number | null | undefined;

interface Edits {
  readonly values: Fields;
  /** For each of them, what the row had when the user began to change it. */
  readonly seen: Fields;
  readonly errors: Record<string, string[]>;
}

const NO_EDITS: Edits = { values: {}, seen: {}, errors: {} };

const only = (fields: Fields, keeps: (key: string) => boolean): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([key]) => keeps(key)));

export class RowEditor {
  /** The fields of the saves that are running. */
  readonly #saving = signal<readonly Fields[]>([]);
  /** Another id drops them, unless it is the same row's. */
  readonly #edits: WritableSignal<Edits>;
  /** A new object for each row that is edited. */
  readonly #subject: Signal<object>;
  #creating?: Run<Fields>;
  #createdId?: Id;
  readonly #port: RowPort;
  readonly #id: () => Id;
  readonly #empty: Fields;

  constructor(port: RowPort, id: () => Id, empty: Fields) {
    this.#port = port;
    this.#id = id;
    this.#empty = empty;
    this.#subject = linkedSignal<Id, object>({
      source: id,
      computation: (now, last) =>
        last && this.#isSameRow(last.source ?? this.#createdId, now) ? last.value : {},
    });
    this.#edits = linkedSignal({ source: this.#subject, computation: () => NO_EDITS });
  }

  readonly value = computed(() => ({ ...this.#fields(), ...this.#edits().values }));
  readonly errors = computed(() => this.#edits().errors);
  readonly changes = computed(
    () => only(this.#edits().values, (key) => !deepEqual(this.value()[key], this.#fields()[key])),
    { equal: deepEqual },
  );
  readonly conflicts = computed(
    () => {
      const row = this.#row();
      const isOwn = (key: string): boolean =>
        this.#saving().some((sent) => key in sent && deepEqual(sent[key], row?.[key]));
      return Object.keys(this.changes()).filter(
        (key) => row && !deepEqual(row[key], this.#edits().seen[key]) && !isOwn(key),
      );
    },
    { equal: deepEqual },
  );

  write(next: Fields): void {
    const { values, seen, errors } = this.#edits();
    const edited = Object.keys(this.#empty).filter((key) => !deepEqual(next[key], this.value()[key]));
    const all = { ...values, ...only(next, (key) => edited.includes(key)) };
    // While a save runs, the row shows what may yet be taken back.
    const kept = only(all, (key) => this.#saving().length > 0 || !deepEqual(all[key], this.#fields()[key]));
    this.#edits.set({
      values: kept,
      seen: Object.fromEntries(
        Object.keys(kept).map((key) => [key, key in seen ? seen[key] : this.#row()?.[key]]),
      ),
      errors: only(errors, (path) => !edited.includes(path.split('.')[0])) as Edits['errors'],
    });
  }

  save(): Run<Fields> {
    const id = this.#id() ?? undefined;
    // A second click must not make a second row.
    if (id === undefined && this.#creating) return this.#creating;
    const sent = id === undefined ? this.value() : this.changes();
    if (id !== undefined && !Object.keys(sent).length) return succeeded(this.#row() ?? this.value());

    const subject = this.#subject();
    const isOwn = (key: string): boolean => this.#saving().some((other) => key in other);
    const seen = only(this.#edits().seen, (key) => key in sent && !isOwn(key));
    this.#saving.update((saves) => [...saves, sent]);
    this.#edits.update((edits) => ({ ...edits, errors: {} }));
    const run = id === undefined ? this.#port.create(sent) : this.#port.patch(id, sent, seen);
    if (id === undefined) this.#creating = run;

    // Past the run's own `then`, which would count as looking at its outcome.
    void Promise.prototype.then.call(run, (outcome: Outcome<Fields>) => {
      this.#saving.update((saves) => saves.filter((other) => other !== sent));
      if (this.#creating === run) this.#creating = undefined;
      if (subject !== this.#subject()) return;
      if (outcome.status === 'success' && id === undefined) this.#createdId = this.#port.idOf(outcome.value);
      this.#edits.update((edits) => this.#afterSave(edits, sent, outcome));
    });
    return run;
  }

  discard(): void {
    this.#edits.set(NO_EDITS);
  }

  #afterSave({ values, seen }: Edits, sent: Fields, outcome: Outcome<Fields>): Edits {
    const isUnchanged = (key: string): boolean => key in sent && deepEqual(values[key], sent[key]);
    const seenIn = (row: Fields | undefined, keys: readonly string[]): Fields => ({
      ...seen,
      ...Object.fromEntries(keys.filter((key) => key in values).map((key) => [key, row?.[key]])),
    });
    if (outcome.status === 'success') {
      const kept = only(values, (key) => !isUnchanged(key));
      return {
        values: kept,
        seen: only(seenIn(outcome.value, Object.keys(sent)), (key) => key in kept),
        errors: {},
      };
    }
    const error = outcome.status === 'error' ? outcome.error : undefined;
    // The user has now been told of the other side, so the next save overwrites it.
    const conflict = error instanceof SnapError ? error.conflict : undefined;
    const isCurrent = (path: string): boolean => {
      const [key] = path.split('.');
      return !(key in values) || isUnchanged(key);
    };
    return {
      values,
      seen: seenIn(conflict?.theirs, conflict?.fields ?? []),
      errors: only(fieldErrors(error), isCurrent) as Edits['errors'],
    };
  }

  #row(): Fields | undefined {
    const id = this.#id() ?? undefined;
    return id === undefined ? undefined : this.#port.row(id);
  }

  /** The form's fields as the row has them. */
  readonly #fields = computed(() => {
    const row = this.#row();
    return Object.fromEntries(Object.entries(this.#empty).map(([key, empty]) => [key, row?.[key] ?? empty]));
  });

  #isSameRow(a: Id, b: Id): boolean {
    return (a ?? null) !== null && (b ?? null) !== null && this.#port.isSameRow(a as string, b as string);
  }
}

function succeeded(value: Fields): Run<Fields> {
  const run = new OpenRun<Fields>('save', () => undefined);
  run.settle({ status: 'success', value });
  return run;
}
