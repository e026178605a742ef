import { type Kind, kindOf, splitValue } from './parts';

/** The parts of a value by what identifies them, in order. */
export type KeyedParts = Map<unknown, unknown>;

const isObject = (value: unknown): value is { id?: unknown } => Object(value) === value;

/**
 * Makes a function that takes values of one kind apart for a merge. It gives `undefined` for a value of another
 * kind, and for a list whose items cannot be told apart.
 */
export function keyedSplitter(
  kind: Kind,
  equal: (a: unknown, b: unknown) => boolean,
): (value: unknown) => KeyedParts | undefined {
  const objectKeys: unknown[] = [];

  // Set members and map keys that are objects lose their identity when they are stored, so equal ones are given
  // one key: the first of them that was seen.
  function canonical(key: unknown, taken: KeyedParts): unknown {
    if (!isObject(key)) return key;
    const known = objectKeys.find((other) => !taken.has(other) && equal(other, key));
    if (!known) objectKeys.push(key);
    return known ?? key;
  }

  return (value) => {
    if (kindOf(value) !== kind) return undefined;
    const { values, names = values } = splitValue(kind, value);
    if (kind === 'array') return keyById(values);

    const parts: KeyedParts = new Map();
    values.forEach((part, index) => parts.set(canonical(names[index], parts), part));
    return parts;
  };
}

function keyById(items: readonly unknown[]): KeyedParts | undefined {
  const parts: KeyedParts = new Map();
  for (const item of items) {
    const key = isObject(item) ? item.id : item;
    if (isObject(key) || parts.has(key) || (isObject(item) && key === undefined)) return undefined;
    parts.set(key, item);
  }
  return parts;
}
