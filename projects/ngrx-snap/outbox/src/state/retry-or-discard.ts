// What the user can do with a write. The writes that depend on it, in any store, go the same way.

import { byAge, type Entry } from '../stored/entry';
import { dismiss } from './keep-refused';
import type { OutboxState } from './outbox-state';
import { restore } from './take-stored';

/** Lets a refused write wait again. */
export function revive(outbox: OutboxState, refused: Entry, mended?: unknown): void {
  const { id, error, rebases = 0, mayHaveArrived } = refused;
  const entry: Entry = {
    ...refused,
    state: 'unsent',
    fields: mend(refused, mended),
    // The user insists, whatever the row has by now.
    ifStill: undefined,
    // It goes behind the writes that have been made since.
    madeAt: outbox.nextMadeAt(),
    // Only the same key lets the server recognise a write that it has already.
    rebases: mayHaveArrived ? rebases : rebases + 1,
    error: undefined,
    failedWith: undefined,
  };
  dismiss(outbox, id);
  outbox.track(outbox.storage.update(entry));
  // After a conflict the user has seen the other side, and insists.
  restore(outbox, entry, { rebase: error?.code === 'conflict' });
  outbox.changed();
  for (const [other, dependant] of dependantsOf(outbox, id))
    if (other.failed.has(dependant.id)) revive(other, dependant);
}

/** Returns the outboxes that have lost writes. */
export function discard(outbox: OutboxState, id: string): OutboxState[] {
  const others = dependantsOf(outbox, id).flatMap(([other, dependant]) => discard(other, dependant.id));
  const job = outbox.jobs.get(id);
  if (job) job.giveUp();
  else if (dismiss(outbox, id)) outbox.track(outbox.storage.remove(id));
  outbox.changed();
  return [...new Set([outbox, ...others])];
}

function mend({ kind, fields }: Entry, mended: unknown): unknown {
  if (kind === 'mutation' || !mended) return mended ?? fields;
  return Object.setPrototypeOf({ ...fields, ...mended }, Object.getPrototypeOf(fields));
}

function dependantsOf({ setup }: OutboxState, id: string): [OutboxState, Entry][] {
  return [...setup.siblings].flatMap((outbox) =>
    [...outbox.jobs.values(), ...outbox.failed.values()]
      .map(({ entry }) => entry)
      .filter(({ parents }) => parents?.some((parent) => parent.id === id))
      .sort(byAge)
      .map((entry): [OutboxState, Entry] => [outbox, entry]),
  );
}
