import { computed, signal, untracked, type WritableSignal } from '@angular/core';
import { forForm, forStore } from './copies';

/** A writable signal for a form, over a value that lives elsewhere. `write` gets a copy without symbols. */
export function formModel<T>(read: () => T, write: (value: T) => void): WritableSignal<T> {
  /** What the form holds: what it was last given, or has last written. */
  let last: unknown;
  const writes = signal(0);
  const model = computed(() => {
    writes();
    last = forForm(read(), last);
    return last as T;
  });

  const set = (value: T): void =>
    untracked(() => {
      last = value;
      // The value may be refused, or differ only in the order of equal rows.
      writes.update((count) => count + 1);
      write(forStore(value, read()));
    });
  const update = (change: (value: T) => T): void => set(change(untracked(model)));
  return Object.assign(model, {
    set,
    update,
    asReadonly: () => computed(model),
  }) as unknown as WritableSignal<T>;
}
