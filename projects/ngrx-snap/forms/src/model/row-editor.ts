// What the user has typed over one row, kept apart from the row so that a refresh does not replace it. `editRow`
// makes a new one for each row, so a late answer never reaches the next.
import { computed, linkedSignal, signal, untracked } from '@angular/core';
import type { Outcome, Run } from 'ngrx-snap';
import { fieldErrors } from 'ngrx-snap/crud';
import { deepEqual, OpenRun, type RowPort, type Session } from 'ngrx-snap/internal';
import { afterSave, type Edits, fieldOf, type Fields, NO_EDITS, only, typedOver } from './edits';

type Id = string | number | undefined;

/** The form that an editor works for. */
export interface EditorHost {
  readonly port: RowPort;
  readonly id: () => Id;
  readonly empty: Fields;
  /** Whether the form is still there, and has not gone on to another editor. */
  shows(editor: RowEditor): boolean;
}

interface Save {
  readonly sent: Fields;
  readonly run: Run<Fields>;
}

export class RowEditor {
  readonly #host: EditorHost;
  readonly #session?: Session;
  /** The saves that are running, oldest first. */
  readonly #saves = signal<readonly Save[]>([]);
  /** The row that the last save has made, which the form may go on with. */
  readonly createdId = signal<Id>(undefined);
  readonly #lastSaveFailed = signal(false);

  readonly row = computed(() => this.#rowOf(this.#host.id()));
  readonly created = computed(() => this.#rowOf(this.createdId()));
  /** The form's fields as the row has them. */
  readonly #fields = computed(() =>
    Object.fromEntries(
      Object.entries(this.#host.empty).map(([key, empty]) => [key, this.row()?.[key] ?? empty]),
    ),
  );
  /** Linked to the row, since the user may begin before it has loaded. */
  readonly #edits = linkedSignal<Fields | undefined, Edits>({
    source: this.row,
    computation: (row, last) => typedOver(last?.value ?? NO_EDITS, row),
  });

  readonly value = computed(() => ({ ...this.#fields(), ...this.#edits().values }));
  readonly errors = computed(() => this.#edits().errors);
  readonly changes = computed(() => this.#differencesFrom(this.#fields()), { equal: deepEqual });
  /** A new row is still to be saved, even with nothing typed. */
  readonly hasFailed = computed(
    () => this.#lastSaveFailed() && (this.#host.id() === undefined || Object.keys(this.changes()).length > 0),
  );
  readonly conflicts = computed(
    () => {
      const row = this.row();
      const isOwn = (key: string): boolean =>
        this.#saves().some(({ sent }) => key in sent && deepEqual(sent[key], row?.[key]));
      return Object.keys(this.changes()).filter(
        (key) => row && !deepEqual(row[key], this.#edits().replaced[key]) && !isOwn(key),
      );
    },
    { equal: deepEqual },
  );

  constructor(host: EditorHost, session?: Session) {
    this.#host = host;
    this.#session = session;
  }

  /** Whether it is still the same user's edit of the same row, now that the id has gone from `before` to `now`. */
  isSameEdit(before: Id, now: Id): boolean {
    const known = before ?? untracked(this.createdId);
    const isSameRow = known !== undefined && now !== undefined && this.#host.port.isSameRow(known, now);
    return (before === now || isSameRow) && !this.#session?.hasEnded();
  }

  write(next: Fields): void {
    const { values, replaced, errors } = this.#edits();
    const hadFailed = this.hasFailed();
    // What is typed into a form that a create has left empty is for the next new row.
    if (this.#host.id() === undefined && !Object.keys(values).length) this.createdId.set(undefined);

    const edited = Object.keys(this.#host.empty).filter((key) => !deepEqual(next[key], this.value()[key]));
    const typed = { ...values, ...only(next, (key) => edited.includes(key)) };
    const edits = {
      // A field that is being saved may yet be taken back, so it is kept even if it equals the row's.
      values: only(typed, (key) => this.#isSaving(key) || !deepEqual(typed[key], this.#fields()[key])),
      replaced,
      errors: only(errors, (path) => !edited.includes(fieldOf(path))),
    };
    this.#edits.set(typedOver(edits, this.row()));
    this.#lastSaveFailed.set(hadFailed && Object.keys(edits.values).length > 0);
  }

  save(): Run<Fields> {
    const { port } = this.#host;
    const id = this.#host.id();
    const running = this.#saves().at(-1)?.run;
    this.#lastSaveFailed.set(false);
    // A second click must not make a second row.
    if (id === undefined) return running ?? this.#send(this.value(), port.create);

    const afterRunningSaves = Object.assign({}, this.#fields(), ...this.#saves().map(({ sent }) => sent));
    const unsent = this.#differencesFrom(afterRunningSaves);
    // A repeated click shares the running save. A later save sends that save's fields again, in case it fails.
    if (!Object.keys(unsent).length) return running ?? succeeded(this.row() ?? this.value());

    const { values, replaced } = this.#edits();
    const sent = only(values, (key) => key in unsent || this.#isSaving(key));
    const bases = only(replaced, (key) => key in sent && !this.#isSaving(key));
    return this.#send(sent, (changes) => port.patch(id, changes, bases));
  }

  #send(sent: Fields, start: (sent: Fields) => Run<Fields>): Run<Fields> {
    const isNew = this.#host.id() === undefined;
    if (isNew) this.createdId.set(undefined);
    const save = { sent, run: start(sent) };
    this.#saves.update((saves) => [...saves, save]);
    this.#edits.update((edits) => ({ ...edits, errors: {} }));

    // A run reports a failure unless its own `then` has been called, so this listens past it.
    void Promise.prototype.then.call(save.run, (outcome: Outcome<Fields>) => {
      this.#saves.update((saves) => saves.filter((other) => other !== save));
      this.#edits.update((edits) => afterSave(edits, sent, outcome, (key) => this.#isSaving(key)));
      if (isNew && outcome.status === 'success') this.createdId.set(this.#host.port.idOf(outcome.value));
      this.#lastSaveFailed.set(outcome.status === 'error');
      if (outcome.status === 'error') this.#passOn(outcome.error, save.run);
    });
    return save.run;
  }

  #rowOf(id: Id): Fields | undefined {
    return id === undefined ? undefined : this.#host.port.row(id);
  }

  #differencesFrom(fields: Fields): Fields {
    const { values } = this.#edits();
    return only(values, (key) => !deepEqual(values[key], fields[key]));
  }

  #isSaving(key: string): boolean {
    return this.#saves().some(({ sent }) => key in sent);
  }

  /** Decides whether `ErrorHandler` and an outbox's `failed()` get a failure, as they do if its run is ignored. */
  #passOn(error: unknown, run: Run<Fields>): void {
    const hasFieldErrors = Object.keys(fieldErrors(error)).some((path) => fieldOf(path) in this.#host.empty);
    // What was typed has gone with the form, even if its code still awaits the run.
    if (!this.#host.shows(this)) (run as OpenRun<Fields>).markIgnored();
    // The form shows these errors, and calling `then` marks the run as handled.
    else if (hasFieldErrors) void run.then(() => undefined);
  }
}

function succeeded(value: Fields): Run<Fields> {
  const run = new OpenRun<Fields>('save', () => undefined);
  run.settle({ status: 'success', value });
  return run;
}
