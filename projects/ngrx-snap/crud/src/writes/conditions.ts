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

    // With somebody else's value there, this condition fails, and the field is spared.
    if (!current || !isUsersOwn) conditions.push([key, left]);
    // A pending value is a condition only if the server has shown that it keeps it as it is.
    else if (isConfirmed || (first.after && looksAlike(found, onServer))) conditions.push([key, found]);
  }
  return Object.fromEntries(conditions);
}
