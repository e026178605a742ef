import type { EntityId } from '@ngrx/signals/entities';
import type { Settings } from '../collection/settings';
import { type Fields, isFields, withChanges } from './fields';

export function isId(value: unknown): value is EntityId {
  return typeof value === 'string' || Number.isFinite(value);
}

/** Whether this is a number so large that `JSON.parse` may have rounded it to the id of another row. */
export function isRoundedId(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

export const ROUNDED_ID = 'JavaScript rounds ids of 2^53 and more, so the server must send them as text';

/** How a collection's rows are told apart, and which ids it has made up. */
export class Identity {
  /** The id's property; `undefined` where the client composes ids. */
  readonly key?: string;
  /** Kept past a reset, so that a component which still holds one cannot send it. */
  readonly #temporary = new Set<string>();
  #numeric?: boolean;
  #count = 0;
  readonly #options: Settings;
  /** Made-up ids outlast the page, and so must differ from those of other pages. */
  madeUpIdsAreStored = false;

  constructor(options: Settings) {
    this.#options = options;
    if (!options.selectId) this.key = options.idKey ?? 'id';
  }

  /** The id of a row, if that is what the value is and it has one. */
  of(row: unknown): EntityId | undefined {
    const id = isFields(row) && (this.key ? row[this.key] : this.#compose(row));
    return isId(id) ? id : undefined;
  }

  /** The row under this id. A composed id is no property, so such a row stays as it is. */
  assign(row: Fields, id: EntityId): Fields {
    const { key } = this;
    return !key || row[key] === id ? row : withChanges(row, { [key]: id });
  }

  /** A copy of the row that lacks the id's property. */
  without(row: Fields): Fields {
    return withChanges(row, this.key ? { [this.key]: undefined } : {});
  }

  /** The fields that name this row in a patch. */
  partsOf(row: Fields | undefined, id: EntityId): Fields {
    if (this.key) return { [this.key]: id };
    const parts: Fields = {};
    const get = (_: object, key: string): unknown => Object.assign(parts, { [key]: row?.[key] })[key];
    if (row) this.#options.selectId?.(new Proxy({}, { get }));
    return parts;
  }

  /** Notes an id from the server, so that made-up ones get its type. */
  see(id: EntityId): void {
    this.#numeric = typeof id === 'number';
    this.#temporary.delete(String(id));
  }

  /** An id that came as text, in the type of those seen so far. */
  parse(id: EntityId): EntityId {
    return this.#numeric !== false && Number.isSafeInteger(+id) && String(+id) === id ? +id : id;
  }

  makeTemporary(isTaken: (id: EntityId) => boolean): EntityId {
    let id = this.#options.tempId?.();
    while (!isId(id) || isTaken(id)) {
      this.#count += this.madeUpIdsAreStored && !this.#count ? Math.ceil(Math.random() * 2 ** 48) : 1;
      id = this.#numeric ? -this.#count : `tmp-${this.#count}`;
    }
    this.#temporary.add(String(id));
    return id;
  }

  markTemporary(id: EntityId): void {
    this.#temporary.add(String(id));
  }

  isTemporary(id: EntityId): boolean {
    return this.#temporary.has(String(id));
  }

  #compose(row: Fields): unknown {
    try {
      const id = this.#options.selectId?.(row);
      if (!String(id).includes('undefined')) return id;

      // The word is either somebody's text or what a template made of a missing part.
      let whole = true;
      const get = (_: object, key: string): unknown => {
        if (row[key] === undefined) whole = false;
        return row[key];
      };
      this.#options.selectId?.(new Proxy({}, { get }));
      return whole ? id : undefined;
    } catch {
      // It reached into a part that is missing.
      return undefined;
    }
  }
}
