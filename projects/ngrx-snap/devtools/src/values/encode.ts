import { isPlainObject } from 'ngrx-snap/internal';

/** Matches our tags, the extension's own, and the escaped forms of both. A user's key like that gets one more `$`. */
export const TAG = /^\$+(bigint|class|date|jsan|map|number|omitted|ref|set|undefined)$/;

export type Path = readonly (string | number)[];

const MAX_DEPTH = 200;
// An event or a service in a payload leads to the whole application.
const MAX_NESTED_INSTANCES = 3;
// An object that occurs twice is shown twice, unless that could make the text explode.
const MAX_REPEATED_VALUES = 10_000;

/**
 * Turns any value into JSON data that a person can read, and never throws. The extension's own format cannot be
 * used: it throws on a `BigInt`, and leaves its tags in an imported file.
 */
export function encode(root: unknown): unknown {
  const seen = new Map<object, { readonly path: Path; size: number; encoded?: unknown }>();
  let size = 0;
  let refs = 0;

  function visit(value: unknown, path: Path, instances: number): unknown {
    size++;
    if (typeof value !== 'object' || !value) return encodePrimitive(value);
    if (path.length > MAX_DEPTH) return { $omitted: 'nested too deeply' };

    const known = seen.get(value);
    if (known && known.size > MAX_REPEATED_VALUES) {
      refs++;
      return { $ref: known.path };
    }
    if (known) {
      size += known.size;
      return known.encoded;
    }

    // An object that is still open, or that holds a reference, counts as too large to repeat.
    const note = { path, size: Infinity, encoded: undefined as unknown };
    const [sizeBefore, refsBefore] = [size, refs];
    seen.set(value, note);
    try {
      note.encoded = encodeObject(value, path, instances);
    } catch {
      note.encoded = { $omitted: 'reading it threw an error' };
    }
    if (refs === refsBefore) note.size = size - sizeBefore;
    return note.encoded;
  }

  function encodeObject(value: object, path: Path, instances: number): unknown {
    const child = (item: unknown, ...steps: Path): unknown => visit(item, [...path, ...steps], instances);
    const fields = (source: object): object =>
      Object.fromEntries(
        Object.entries(source).map(([key, item]) => [TAG.test(key) ? `$${key}` : key, child(item, key)]),
      );

    if (Array.isArray(value)) return Array.from(value, (item, index) => child(item, index));
    if (isPlainObject(value)) return fields(value);
    if (value instanceof Date) return { $date: value.toJSON() };
    if (value instanceof Set) return { $set: [...value].map((item, index) => child(item, index)) };
    if (value instanceof Map) {
      return { $map: [...value].map((pair, index) => pair.map((item, side) => child(item, index, side))) };
    }

    const $class = value.constructor.name;
    instances++;
    if (instances > MAX_NESTED_INSTANCES || ArrayBuffer.isView(value)) return { $omitted: $class };
    if (value instanceof Error) return { $class, message: value.message, ...fields(value) };
    if (value instanceof RegExp) return { $class, value: String(value) };
    const { toJSON } = value as { toJSON?: unknown };
    return { $class, ...fields(typeof toJSON === 'function' ? { value: toJSON.call(value) } : value) };
  }

  return visit(root, [], 0);
}

function encodePrimitive(value: unknown): unknown {
  switch (typeof value) {
    case 'undefined':
      return { $undefined: true };
    case 'bigint':
      return { $bigint: String(value) };
    case 'number':
      return Number.isFinite(value) ? value : { $number: String(value) };
    case 'function':
    case 'symbol':
      return { $omitted: typeof value };
    default:
      return value;
  }
}
