import type { ResourceStatus } from '@angular/core';
import type { ProcessEvent } from 'ngrx-snap/internal';

/** What is known of one key. Replaced on each change, so that a reader of another key sees none. */
export interface KeyedEntry {
  /** The calls for it that have not ended. */
  readonly calls: readonly object[];
  readonly result?: ProcessEvent['result'];
}

/** Collects events by key. The key that had its last event longest ago is the first to go. */
export class KeyedEntries {
  readonly entries = new Map<unknown, KeyedEntry>();

  constructor(private readonly maxKeys: number) {}

  apply(key: unknown, { began, ended, result, cleared }: Omit<ProcessEvent, 'params'>): void {
    const { entries } = this;
    const known = entries.get(key);
    const calls = known?.calls.filter((call) => call !== ended && call !== began) ?? [];
    if (began) calls.push(began);

    let newest = known?.result;
    if (result && result.order >= (newest?.order ?? 0)) {
      // A process that has moved on has no value to keep through this failure, but the mirror has.
      newest = result.status === 'error' ? { ...result, value: newest?.value ?? result.value } : result;
    }
    entries.delete(key);
    if (cleared || !(newest || calls.length)) return;

    entries.set(key, { calls, result: newest });
    // Only a result makes room: a load may yet come to nothing.
    if (!result) return;
    for (const [oldest, entry] of entries) {
      if (entries.size <= this.maxKeys || oldest === key) return;
      if (!entry.calls.length) entries.delete(oldest);
    }
  }
}

export function statusOf(entry: KeyedEntry | undefined): ResourceStatus {
  if (!entry?.calls.length) return entry?.result?.status ?? 'idle';
  return entry.result?.value === undefined ? 'loading' : 'reloading';
}
