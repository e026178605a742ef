import { SnapError } from 'ngrx-snap';
import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import type { StoredTypes } from '../models';

export const MAX_DEPTH = 200;

/** A tag is an object whose only key starts with `$`. */
export function isTag(keys: readonly string[]): boolean {
  return keys.length === 1 && keys[0][0] === '$';
}

/**
 * Gives JSON text in which tags stand for what JSON lacks. Parts that need no tag are not copied, which leaves
 * most of the work to `JSON.stringify`. `name` starts the path in an error, and `depth` counts the levels above.
 */
export function encode(root: unknown, name: string, types: StoredTypes = {}, depth = 0): string {
  const registered = Object.entries(types);
  if (!registered.length && isPlainJson(root, depth + 1)) return JSON.stringify(root);
  const path: (string | number)[] = [];
  const ancestors: object[] = [];

  function refuse(what: string): never {
    const at = path.join('.');
    throw new SnapError('unserializable', `Cannot store ${what} at "${at}".`, { path: at });
  }

  function visit(value: unknown, key: string | number): unknown {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return { $number: '-0' };
      return Number.isFinite(value) ? value : { $number: String(value) };
    }
    if (typeof value === 'bigint') return { $bigint: String(value) };
    if (value === undefined) return { $undefined: true };

    path.push(key);
    if (typeof value !== 'object') refuse(`a ${typeof value}`);
    if (ancestors.includes(value)) refuse('a cycle');
    if (depth + ancestors.push(value) > MAX_DEPTH) refuse(`more than ${MAX_DEPTH} levels`);
    const encoded = visitObject(value);
    ancestors.pop();
    path.pop();
    return encoded;
  }

  function visitObject(value: object): unknown {
    for (const [typeName, type] of registered) {
      if (type.is(value)) return { $type: [typeName, visit(type.encode(value), typeName)] };
    }
    if (Array.isArray(value)) {
      let copy: unknown[] | undefined;
      for (let index = 0; index < value.length; index++) {
        const item = visit(value[index], index);
        if (item !== value[index]) (copy ??= [...value])[index] = item;
      }
      return copy ?? value;
    }
    if (isPlainObject(value)) {
      const keys = Object.keys(value);
      let copy: Slices | undefined;
      for (const key of keys) {
        const original = value[key];
        const item = visit(original, key);
        if (item !== original) (copy ??= { ...value })[key] = item;
      }
      return isTag(keys) ? { $object: copy ?? value } : (copy ?? value);
    }
    if (value instanceof Date) return { $date: value.toJSON() };
    // A subclass would come back as a plain map or set.
    if (value.constructor === Set) return { $set: [...(value as Set<unknown>)].map(visit) };
    if (value.constructor === Map) {
      const entries = [...(value as Map<unknown, unknown>)];
      return { $map: entries.map((entry, index) => entry.map((part) => visit(part, index))) };
    }
    return refuse(`an instance of ${value.constructor?.name}, which is not in "types",`);
  }

  return JSON.stringify(visit(root, name));
}

/** Whether nothing in the value needs a tag or is refused. That holds for most state, and is quick to see. */
function isPlainJson(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (depth > MAX_DEPTH) return false;
  if (Array.isArray(value)) {
    for (const item of value) if (!isPlainJson(item, depth + 1)) return false;
    return true;
  }
  if (!isPlainObject(value)) return false;
  for (const key in value) if (key[0] === '$' || !isPlainJson(value[key], depth + 1)) return false;
  return true;
}
