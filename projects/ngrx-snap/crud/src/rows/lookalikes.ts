import { agreeOn, type Fields } from './fields';
import type { Identity } from './identity';
import type { QueuedWrite, Row } from './row';

/**
 * A list or a push can bring a new row before the create that made it has answered. Such a row is hidden until
 * then, or the user would see it twice.
 */
export class Lookalikes {
  /** The creates that are on their way, with the fields that they sent. */
  readonly #drafts = new Map<QueuedWrite, Fields>();

  constructor(pending: Iterable<QueuedWrite>, identity: Identity) {
    for (const queued of pending) {
      if (queued.write.kind === 'create' && queued.sentAt && !queued.lookalike)
        this.#drafts.set(queued, identity.without(queued.write.fields));
    }
  }

  hideIfAlike(row: Row, fields: Fields): void {
    for (const [create, draft] of this.#drafts) {
      if (!Object.keys(draft).every((key) => agreeOn(key, draft, fields))) continue;
      this.#drafts.delete(create);
      create.lookalike = row;
      row.hidden = true;
      return;
    }
  }
}
