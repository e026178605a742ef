import { HttpErrorResponse } from '@angular/common/http';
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
  return outcome.status === 'success' && done ? { text: done, failed: false } : undefined;
}

function reasonOf(error: unknown): string {
  if (!(error instanceof HttpErrorResponse)) return error instanceof Error ? error.message : '';
  if (error.status === 0) return 'The server cannot be reached.';
  return error.error?.message ?? `The server answered ${error.status}.`;
}
