import type { HttpErrorResponse } from '@angular/common/http';
import type { SettledCall } from 'ngrx-snap';

export interface Toast {
  text: string;
  failed: boolean;
}

/** What to say when a write has succeeded, by a word in the call's name. Reads speak for themselves. */
const WRITES = {
  'reviews create': 'Review posted.',
  'reviews delete': 'Review deleted.',
  create: 'Book added.',
  patch: 'Book saved.',
  update: 'Book saved.',
  delete: 'Moved to the bin.',
  restore: 'Restored.',
  destroy: 'Deleted for good.',
  order: 'Order placed. Thank you!',
};

export function toastFor({ name, outcome }: SettledCall): Toast | undefined {
  const done = Object.entries(WRITES).find(([word]) => name.includes(word))?.[1];

  if (outcome.status === 'error') {
    return { text: `${done ? 'Not saved.' : 'Not loaded.'} ${reasonOf(outcome.error)}`, failed: true };
  }
  if (outcome.status !== 'success' || !done) return undefined;
  return { text: outcome.queued ? 'Kept on this device until the server is back.' : done, failed: false };
}

export function reasonOf(error: unknown): string {
  const { status, message, error: body } = error as Partial<HttpErrorResponse>;
  if (status === undefined) return message ?? '';
  if (status === 0) return 'The server cannot be reached.';
  return body?.message ?? `The server answered ${status}.`;
}
