import { isPlainObject, type Slices } from 'ngrx-snap/internal';
import type { StoredTypes } from '../models';
import { isTag, MAX_DEPTH } from './encode';

/**
 * Turns the tags in freshly parsed JSON back into values, in place. `depth` is the number of levels above the
 * value, negative if its own outer levels do not count. With `types` of `null`, nothing is a tag.
 */
export function decode(json: unknown, types: StoredTypes | null = {}, depth = 0): unknown {
  if (typeof json !== 'object' || !json) return json;
  if (Array.isArray(json)) {
    assertDepth(depth);
    for (let index = 0; index < json.length; index++) json[index] = decode(json[index], types, depth + 1);
    return json;
  }
  // Only the first key is looked at, which spares nearly all objects a list of their keys.
  for (const key in json) {
    if (types && key[0] === '$' && isTag(Object.keys(json))) {
      return decodeTag(key, (json as Slices)[key], types, depth);
    }
    break;
  }
  return decodeFields(json as Slices, types, depth);
}

function decodeFields(object: Slices, types: StoredTypes | null, depth: number): Slices {
  assertDepth(depth);
  for (const key in object) {
    const value = object[key];
    if (typeof value === 'object' && value && Object.hasOwn(object, key)) {
      object[key] = decode(value, types, depth + 1);
    }
  }
  return object;
}

function decodeTag(tag: string, data: unknown, types: StoredTypes, depth: number): unknown {
  switch (tag) {
    case '$undefined':
      return undefined;
    case '$number':
      if (typeof data === 'string' && (data === 'NaN' || !Number.isNaN(+data))) return +data;
      break;
    case '$bigint':
      if (typeof data === 'string') return BigInt(data);
      break;
    case '$date': {
      const date = new Date((data as string | null) ?? NaN);
      if (data === null || !Number.isNaN(+date)) return date;
      break;
    }
    case '$set':
      if (Array.isArray(data)) return new Set(decode(data, types, depth) as unknown[]);
      break;
    case '$map':
      return new Map((data as unknown[]).map((entry) => decode(entry, types, depth) as [unknown, unknown]));
    case '$type': {
      const [name, encoded] = data as [string, unknown];
      if (!Object.hasOwn(types, name)) throw new TypeError(`The class "${name}" is not in "types".`);
      return types[name].decode(decode(encoded, types, depth + 1));
    }
    case '$object':
      if (isPlainObject(data)) return decodeFields(data, types, depth);
  }
  throw new TypeError(`The tag "${tag}" is unknown or malformed.`);
}

/** A deeper value could be loaded, but never saved again. */
function assertDepth(depth: number): void {
  if (depth >= MAX_DEPTH) throw new RangeError(`It has more than ${MAX_DEPTH} levels.`);
}
