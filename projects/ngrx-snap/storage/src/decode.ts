import type { ɵSlices } from 'ngrx-snap';
import { isTag, MAX_DEPTH } from './encode';
import type { StoredTypes } from './models';

/**
 * Turns the tags in freshly parsed JSON back into values, in place. `depth` is the number of levels above the
 * value, negative if its own outer levels do not count.
 */
export function decode(json: unknown, types: StoredTypes = {}, depth = 0): unknown {
  if (typeof json !== 'object' || !json) return json;
  const inner = (part: unknown): unknown => {
    if (depth >= MAX_DEPTH) throw new RangeError(`It has more than ${MAX_DEPTH} levels.`);
    return decode(part, types, depth + 1);
  };
  if (Array.isArray(json)) return json.map(inner);

  let object = json as ɵSlices;
  let keys = Object.keys(object);
  if (isTag(keys)) {
    const data = object[keys[0]];
    switch (keys[0]) {
      case '$undefined':
        return undefined;
      case '$number':
        return data === 'NaN' ? NaN : valid(Number(data));
      case '$bigint':
        return BigInt(data as string);
      case '$date':
        return data === null ? new Date(NaN) : valid(new Date(data as string));
      case '$set':
        return new Set((data as unknown[]).map(inner));
      case '$map':
        return new Map((data as unknown[][]).map(([key, value]) => [inner(key), inner(value)]));
      case '$type': {
        const [name, encoded] = data as [string, unknown];
        if (!Object.hasOwn(types, name)) throw new TypeError(`The class "${name}" is not in "types".`);
        return types[name].decode(inner(encoded));
      }
      case '$object':
        keys = Object.keys((object = data as ɵSlices));
        break;
      default:
        throw new TypeError(`The tag "${keys[0]}" is unknown.`);
    }
  }
  for (const key of keys) {
    const value = object[key];
    if (typeof value === 'object' && value) object[key] = inner(value);
  }
  return object;
}

function valid<T extends number | Date>(value: T): T {
  if (Number.isNaN(+value)) throw new TypeError('A date or a number is malformed.');
  return value;
}
