// What the user has typed over one row, kept apart from the row so that a refresh does not replace it. `editRow`
// makes a new one for each row, so a late answer never reaches the next.
import { computed, signal } from '@angular/core';
import { type Outcome, type Run, SnapError } from 'ngrx-snap';
import { fieldErrors } from 'ngrx-snap/crud';
import { deepEqual, OpenRun, type RowPort, type Session } from 'ngrx-snap/internal';

type Fields = Record<string, unknown>;
type Id = string | number | undefined;

interface Edits {
  readonly values: Fields;
  /** For each of them, what the row had when the user began to change it. */
  readonly seen: Fields;
  readonly errors: Record<string, string[]>;
}

interface Save {
  readonly sent: Fields;
  readonly run: Run<Fields>;
}

const only = (fields: Fields, keeps: (key: string) => boolean): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([key]) => keeps(key)));

export class RowEditor {
  readonly #edits = signal<Edits>({ values: {}, seen: {}, errors: {} });
  /** The saves that are running, oldest first. */
  readonly #saves = signal<readonly Save[]>([]);
  #createdId?: Id;
  readonly #port: RowPort;
  readonly #id: () => Id;
  readonly #empty: Fields;
  readonly #session?: Session;

  constructor(port: RowPort, id: () => Id, empty: Fields, session?: Session) {
    this.#port = port;
    this.#id = id;
    this.#empty = empty;
    this.#session = session;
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
        this.#saves().some(({ sent }) => key in sent && deepEqual(sent[key], row?.[key]));
      return Object.keys(this.changes()).filter(
        (key) => row && !deepEqual(row[key], this.#edits().seen[key]) && !isOwn(key),
      );
    },
    { equal: deepEqual },
  );

  /** Whether it is still the same user's edit of the same row, now that the id has gone from `before` to `now`. */
  goesOn(before: Id, now: Id): boolean {
    const known = before ?? this.#createdId;
    const isSameRow = known !== undefined && now !== undefined && this.#port.isSameRow(known, now);
    return (before === now || isSameRow) && !this.#session?.hasEnded();
  }

  write(next: Fields): void {
    const { values, seen, errors } = this.#edits();
    const edited = Object.keys(this.#empty).filter((key) => !deepEqual(next[key], this.value()[key]));
    const all = { ...values, ...only(next, (key) => edited.includes(key)) };
    // A field that is being saved may yet be taken back, so it is kept even if it equals the row's.
    const kept = only(all, (key) => this.#isSaving(key) || !deepEqual(all[key], this.#fields()[key]));
    this.#edits.set({
      values: kept,
      seen: Object.fromEntries(
        Object.keys(kept).map((key) => [key, key in seen ? seen[key] : this.#row()?.[key]]),
      ),
      errors: only(errors, (path) => !edited.includes(path.split('.')[0])) as Edits['errors'],
    });
  }

  save(): Run<Fields> {
    const id = this.#id();
    const isNew = id === undefined;
    const sent = isNew ? this.value() : this.changes();
    const keys = Object.keys(sent);
    const last = this.#saves().at(-1);
    // A second click must not make a second row, or succeed while the first may fail.
    if (last && (isNew || keys.every((key) => deepEqual(sent[key], last.sent[key])))) return last.run;
    if (!isNew && !keys.length) return succeeded(this.#row() ?? this.value());

    const seen = only(this.#edits().seen, (key) => key in sent && !this.#isSaving(key));
    const run = isNew ? this.#port.create(sent) : this.#port.patch(id, sent, seen);
    this.#saves.update((saves) => [...saves, { sent, run }]);
    this.#edits.update((edits) => ({ ...edits, errors: {} }));

    // Past the run's own `then`, which would count as looking at its outcome.
    void Promise.prototype.then.call(run, (outcome: Outcome<Fields>) => {
      this.#saves.update((saves) => saves.filter((save) => save.run !== run));
      if (isNew && outcome.status === 'success') this.#createdId = this.#port.idOf(outcome.value);
      this.#edits.update((edits) => this.#afterSave(edits, sent, outcome));
      // The form has the fields and their errors, so neither `ErrorHandler` nor an outbox is to get them.
      const refused = outcome.status === 'error' ? Object.keys(fieldErrors(outcome.error)) : [];
      if (refused.some((path) => path.split('.')[0] in this.#empty)) void run.then(() => undefined);
    });
    return run;
  }

  #isSaving(key: string): boolean {
    return this.#saves().some(({ sent }) => key in sent);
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
    const id = this.#id();
    return id === undefined ? undefined : this.#port.row(id);
  }

  /** The form's fields as the row has them. */
  readonly #fields = computed(() => {
    const row = this.#row();
    return Object.fromEntries(Object.entries(this.#empty).map(([key, empty]) => [key, row?.[key] ?? empty]));
  });
}

function succeeded(value: Fields): Run<Fields> {
  const run = new OpenRun<Fields>('save', () => undefined);
  run.settle({ status: 'success', value });
  return run;
}
