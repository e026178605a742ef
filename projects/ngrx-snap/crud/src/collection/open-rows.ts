import { signal } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { Row } from '../rows/row';

/** The rows that a detail view or a form shows. They stay when the list changes. */
export class OpenRows {
  readonly currentId = signal<EntityId | null | undefined>(undefined);
  /** One entry for each form, since two may edit the same row. */
  readonly #inForms = new Set<{ readonly id: EntityId }>();

  constructor(private readonly find: (id: EntityId) => Row | undefined) {}

  get current(): Row | undefined {
    const id = this.currentId();
    return id === undefined || id === null ? undefined : this.find(id);
  }

  has(row: Row): boolean {
    return row === this.current || [...this.#inForms].some(({ id }) => this.find(id) === row);
  }

  /** Keeps a row open until the returned function is called. */
  hold(id: EntityId): () => void {
    const entry = { id };
    this.#inForms.add(entry);
    return () => this.#inForms.delete(entry);
  }
}
