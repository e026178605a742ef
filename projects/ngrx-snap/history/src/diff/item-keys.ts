import { ɵisPlainObject } from 'ngrx-snap';

/** The values that a step looks into. Any other is replaced whole. */
export type Kind = 'object' | 'map' | 'array' | 'set';

/** A value taken apart, in order. The items of arrays and sets have no names. */
export interface Parts {
  readonly names?: readonly unknown[];
  readonly values: readonly unknown[];
}

/** How many values make a value large. */
export const LARGE = 100;

export function kindOf(value: unknown): Kind | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  if (ɵisPlainObject(value)) return 'object';
  // An instance of a subclass could not be put together again.
  const prototype = Object.getPrototypeOf(value);
  if (Array.isArray(value)) return Array.isArray(prototype) ? 'array' : undefined;
  return prototype === Map.prototype ? 'map' : prototype === Set.prototype ? 'set' : undefined;
}

export function split(kind: Kind, value: unknown): Parts {
  if (kind === 'object') {
    const record = value as Record<PropertyKey, unknown>;
    // Three times as fast as `Reflect.ownKeys` on a large entity map.
    const names: PropertyKey[] = Object.keys(record);
    names.push(...Object.getOwnPropertySymbols(record));
    return { names, values: names.map((name) => record[name]) };
  }
  if (kind === 'map') {
    const map = value as Map<unknown, unknown>;
    return { names: [...map.keys()], values: [...map.values()] };
  }
  return { values: kind === 'set' ? [...(value as Set<unknown>)] : (value as unknown[]) };
}

/** Puts parts together as a value like `sample`. */
export function join(
  kind: Kind,
  entries: (readonly [name: unknown, value: unknown])[],
  sample: unknown,
): unknown {
  if (kind === 'object')
    return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(sample));
  if (kind === 'map') return new Map(entries);
  const values = entries.map(([, value]) => value);
  return kind === 'set' ? new Set(values) : values;
}

export function idOf(value: unknown): string | number | undefined {
  const id = ɵisPlainObject(value) ? value['id'] : undefined;
  return typeof id === 'string' || typeof id === 'number' ? id : undefined;
}

/** What a part is recognised by after others have moved it. In an array, several items may have the same key. */
export function keyAt({ names, values }: Parts, index: number): unknown {
  if (names) return names[index];
  const item = values[index];
  return idOf(item) ?? (kindOf(item) || item instanceof Date ? fingerprint(item) : item);
}

/** Whether keeping the value costs about as much as keeping a row. */
export function isSmall(value: unknown): boolean {
  return sample(value).length <= LARGE;
}

/** Recognises a copy of an item that has no id, without keeping the item alive. */
function fingerprint(item: unknown): number {
  let hash = 0;
  for (const value of sample(item)) {
    const text = value instanceof Date ? String(+value) : Object(value) === value ? '' : String(value);
    for (let index = Math.min(text.length, LARGE); index >= 0; index--) {
      hash = (Math.imul(hash, 31) + (text.charCodeAt(index) || text.length)) | 0;
    }
  }
  return hash;
}

/** The value and what it holds, breadth first, up to one more than `LARGE`. */
function sample(root: unknown): unknown[] {
  const found = [root];
  for (const value of found) {
    const kind = kindOf(value);
    if (!kind) continue;
    for (const part of kind === 'object' ? Object.values(value as object) : (value as unknown[]).values()) {
      if (found.push(part) > LARGE) return found;
    }
  }
  return found;
}
