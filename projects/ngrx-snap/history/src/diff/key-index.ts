import type { Parts } from 'ngrx-snap/internal';
import { append } from './align';
import { keyAt } from './item-keys';

/** Finds parts by key. It reads all keys only once a part is not where it is expected. */
export class KeyIndex {
  #places?: Map<unknown, number[]>;
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  isAt(key: unknown, index: number): boolean {
    return index >= 0 && index < this.#parts.values.length && Object.is(keyAt(this.#parts, index), key);
  }

  count(key: unknown): number {
    return this.#placesOf(key).length;
  }

  /** The index with this key that is nearest to `expected` and not taken. */
  find(key: unknown, expected: number, taken?: ReadonlyMap<number, unknown>): number | undefined {
    if (this.isAt(key, expected) && !taken?.has(expected)) return expected;

    let nearest: number | undefined;
    for (const index of this.#placesOf(key)) {
      if (nearest !== undefined && index - expected >= Math.abs(nearest - expected)) break;
      if (!taken?.has(index)) nearest = index;
    }
    return nearest;
  }

  #placesOf(key: unknown): readonly number[] {
    if (!this.#places) {
      this.#places = new Map();
      for (const index of this.#parts.values.keys()) append(this.#places, keyAt(this.#parts, index), index);
    }
    return this.#places.get(key) ?? [];
  }
}
