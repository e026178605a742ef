// One resource as a slice that can always be read and written, whatever state the resource is in.
// `resourceFeature` makes one for each resource, and the `follow-*` files keep it in step with the rest of the app.
import {
  computed,
  linkedSignal,
  type ResourceRef,
  signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import type { ResourceErrorHandling, ResourceSource } from '../models';

const FAILED = {};

export class LinkedResource {
  /** It never throws, because NgRx reads every slice for each patch. */
  readonly slice: WritableSignal<unknown>;
  /** The resource's `defaultValue`. One that starts with an answer, as from the server's render, does not show it. */
  readonly #emptyValue: unknown;
  readonly #showsEmpty = signal(false);

  constructor(
    /** A read-only resource has no `set` and no `reload`. */
    readonly resource: ResourceSource & Partial<Pick<ResourceRef<unknown>, 'set' | 'reload'>>,
    errorHandling: ResourceErrorHandling | undefined,
  ) {
    const { status, value, error } = resource;
    const keepsPrevious = errorHandling === 'previous value';
    this.#emptyValue = untracked(() => (status() === 'idle' || status() === 'loading' ? value() : undefined));

    const shown = linkedSignal({
      // While a failed resource reloads, it keeps its error and shows its default value.
      source: () => (status() === 'error' || (keepsPrevious && error()) ? FAILED : value()),
      computation: (answer, previous): unknown => {
        if (answer !== FAILED) return answer;
        return keepsPrevious ? previous?.value : undefined;
      },
    });
    const read = computed(() => (this.#showsEmpty() ? this.#emptyValue : shown()));
    const set = (next: unknown): void => (resource.set ? resource.set(next) : shown.set(next));
    const update = (change: (current: unknown) => unknown): void => set(change(untracked(read)));
    this.slice = Object.assign(read, { set, update }) as WritableSignal<unknown>;
  }

  /** Aborts the load and drops the value or the error. */
  empty(): void {
    if (this.resource.status() !== 'idle') this.resource.set?.(this.#emptyValue);
  }

  reload(): boolean {
    return this.resource.reload?.() ?? false;
  }

  /** Calls `read` while the slice shows no answer. The resource itself is not touched. */
  asIfEmpty<T>(read: () => T): T {
    return untracked(() => {
      this.#showsEmpty.set(true);
      try {
        return read();
      } finally {
        this.#showsEmpty.set(false);
      }
    });
  }
}
