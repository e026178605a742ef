// Works out the `ifStill` of an undo or a redo: what it must find in each field, so that it overwrites only the user's
// own value. `undoable` calls it when the move is made, and again at its turn.

import { looksAlike } from 'ngrx-snap/internal';
import { type Fields, own } from '../rows/fields';
import type { QueuedWrite } from '../rows/row';
import { serverForm } from '../rows/server-forms';

interface Move {
  /** The user's edit, and its latest undo or redo, or else the edit itself. */
  readonly first: QueuedWrite;
  readonly last: QueuedWrite;
  /** The row that the move goes on top of. */
  readonly current: Fields | undefined;
}

export function conditionsFor(keys: readonly string[], { first, last, current }: Move): Fields {
  const row = last.row.latest;
  const conditions: [string, unknown][] = [];
  for (const key of keys) {
    const left = own(last.after ?? last.write.fields, key);
    const found = own(current, key);
    const isConfirmed = looksAlike(found, own(row.confirmed, key));
    const onServer = isConfirmed ? found : serverForm(row, key, found);
    const isUsersOwn = [left, serverForm(row, key, left)].some((value) => looksAlike(value, onServer));
    const isEditAnswered = !!first.after;
    const keepsItsForm = isEditAnswered && looksAlike(found, onServer);

    // With somebody else's value there, this condition fails, and the field is spared.
    if (!current || !isUsersOwn) conditions.push([key, left]);
    else if (isConfirmed || keepsItsForm) conditions.push([key, found]);
    // Otherwise the server may yet change the pending value's form, so the field has no condition until the move's turn.
  }
  return Object.fromEntries(conditions);
}
