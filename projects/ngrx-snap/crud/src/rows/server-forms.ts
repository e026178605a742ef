// A server may keep a value in another form than it was written in: 9.999 as 10, or markup without its scripts.
// `confirm` notes those forms, so that undo can tell the user's own value from somebody else's change.

import { looksAlike } from 'ngrx-snap/internal';
import type { Fields } from './fields';
import type { Row } from './row';

/** How many of a row's latest forms are kept. An older write knows its own, from its answer. */
const MAX_FORMS = 20;

export function noteServerForms(row: Row, written: Fields, answered: Fields): void {
  const keys = Object.keys(written).filter((key) => Object.hasOwn(answered, key));
  const forms = keys
    .filter((key) => !looksAlike(written[key], answered[key]))
    .map((key) => ({ key, written: written[key], held: answered[key] }));
  // The latest answer for a value counts: a limit that once cut it short may have gone.
  const earlier = row.serverForms?.filter(
    (form) => !keys.includes(form.key) || !looksAlike(form.written, written[form.key]),
  );
  if (earlier || forms.length) row.serverForms = [...forms, ...(earlier ?? []).slice(0, MAX_FORMS)];
}

/** What the server makes of this value of a field, as far as it has shown. */
export function serverForm({ serverForms }: Row, key: string, value: unknown): unknown {
  const known = serverForms?.find((form) => form.key === key && looksAlike(form.written, value));
  return known ? known.held : value;
}
