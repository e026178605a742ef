import { idOf, type Kind, kindOf, type Parts } from 'ngrx-snap/internal';

/** How many values make a value large. */
export const LARGE = 100;

/** Like `kindOf`, but without subclasses: undo has to give back what it took, and could not make one again. */
export function exactKindOf(value: unknown): Kind | undefined {
  const kind = kindOf(value);
  if (!kind || kind === 'object') return kind;
  const prototype = Object.getPrototypeOf(value);
  return Array.isArray(prototype) || prototype === Map.prototype || prototype === Set.prototype
    ? kind
    : undefined;
}

/** What a part is recognised by after others have moved it. In an array, several items may have the same key. */
export function keyAt({ names, values }: Parts, index: number): unknown {
  if (names) return names[index];
  const item = values[index];
  return idOf(item) ?? (exactKindOf(item) || item instanceof Date ? fingerprint(item) : item);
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
    const kind = exactKindOf(value);
    if (!kind) continue;
    for (const part of kind === 'object' ? Object.values(value as object) : (value as unknown[]).values()) {
      if (found.push(part) > LARGE) return found;
    }
  }
  return found;
}
