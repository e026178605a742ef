// Encodes a store's slices, and remembers the texts so that a save encodes only what has changed. `StateFormat`
// has one.

import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import type { StoredTypes } from '../models';
import { isEntityMap } from './defaults';
import { encode, isTag } from './encode';

export class SliceEncoder {
  readonly #slices = new Map<string, { value: unknown; text: string }>();
  /** Each row's field in its entity map, as `"7":{...}`. */
  readonly #rows = new WeakMap<object, { id: string; text: string }>();

  constructor(private readonly types: StoredTypes | undefined) {}

  encode(name: string, value: unknown): string {
    const known = this.#slices.get(name);
    if (known && Object.is(known.value, value)) return known.text;
    const hasRows = isEntityMap(name) && isPlainObject(value);
    const text = (hasRows && this.#encodeRows(name, value)) || encode(value, name, this.types);
    this.#slices.set(name, { value, text });
    return text;
  }

  /** Gives `undefined` for a map that is to be encoded as a whole. */
  #encodeRows(name: string, entityMap: Slices): string | undefined {
    const ids = Object.keys(entityMap);
    if (isTag(ids)) return undefined;
    const texts: string[] = [];
    for (const id of ids) {
      const row = entityMap[id];
      if (typeof row !== 'object' || !row) return undefined;
      let known = this.#rows.get(row);
      if (known?.id !== id) {
        known = { id, text: `${JSON.stringify(id)}:${encode(row, `${name}.${id}`, this.types, 1)}` };
        this.#rows.set(row, known);
      }
      texts.push(known.text);
    }
    return `{${texts.join()}}`;
  }
}
