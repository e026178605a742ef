// A list or a push can bring a new row before the create that made it has answered. Such a row is hidden until then, or
// the user would see it twice.

import { looksAlike } from 'ngrx-snap/internal';
import { type Fields, own } from './fields';
import type { Identity } from './identity';
import type { QueuedWrite, Row } from './row';

export function hasFieldsOf(draft: Fields, fields: Fields): boolean {
  return Object.keys(draft).every((key) => looksAlike(draft[key], own(fields, key)));
}

export class Lookalikes {
  /** The creates that are on their way, with the fields that they sent. */
  readonly #drafts = new Map<QueuedWrite, Fields>();

  constructor(pending: Iterable<QueuedWrite>, identity: Identity) {
    for (const queued of pending) {
      const { kind, fields } = queued.sentAs ?? queued.write;
      if (kind === 'create' && queued.sentAt && !queued.lookalike)
        this.#drafts.set(queued, identity.without(fields));
    }
  }

  /** Returns whether it has hidden the row. */
  hideIfAlike(row: Row, fields: Fields): boolean {
    for (const [create, draft] of this.#drafts) {
      if (!hasFieldsOf(draft, fields) || create.write.twins?.includes(row.id)) continue;
      this.#drafts.delete(create);
      create.lookalike = row;
      row.hidden = true;
      return true;
    }
    return false;
  }
}
