import { isPlainObject } from 'ngrx-snap/internal';

/**
 * Makes a function that gives equal data equal keys for a `Map`. The order of properties and of the members of
 * maps and sets does not count, and a property that is `undefined` counts as missing.
 */
export function structuralKeys(): (value: unknown) => unknown {
  const objects = new WeakMap<object, string>();
  const symbols = new Map<symbol, string>();
  let count = 0;

  const identity = (value: object | symbol): string => {
    const known = (typeof value === 'symbol' ? symbols : objects) as Map<unknown, string>;
    if (!known.has(value)) known.set(value, `#${count++}`);
    return known.get(value) as string;
  };

  const encode = (value: unknown, parents: unknown[]): string => {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'symbol' || typeof value === 'function') return identity(value);
    if (typeof value !== 'object' || !value) return String(value);
    if (parents.includes(value)) return `^${parents.indexOf(value)}`;

    const path = [...parents, value];
    const part = (item: unknown): string => encode(item, path);
    const fields = (keep: (item: unknown) => boolean): string =>
      `{${Object.entries(value)
        .filter(([, item]) => keep(item))
        .map(([name, item]) => `${part(name)}:${part(item)}`)
        .sort()}}`;

    if (Array.isArray(value)) return `[${Array.from(value, part)}]`;
    if (isPlainObject(value)) return fields((item) => item !== undefined);
    if (value instanceof Map) return `Map(${[...value].map(part).sort()})`;
    if (value instanceof Set) return `Set(${[...value].map(part).sort()})`;
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === 'function') return `${identity(value.constructor)}(${part(toJSON.call(value))})`;
    // An instance may hide state, so it equals only itself, and only until one of its plain fields is changed.
    return identity(value) + fields((item) => Object(item) !== item || Array.isArray(item));
  };

  return (value) => (typeof value === 'number' ? value : encode(value, []));
}
