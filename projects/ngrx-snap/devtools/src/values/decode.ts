import { type Path, TAG } from './encode';

/**
 * Turns what `encode` made back into the value. Throws where it cannot: for a class instance, for what was
 * omitted, and for a tag that is malformed.
 */
export function decode(root: unknown): unknown {
  const containers = new Map<string, unknown>();

  function visit(data: unknown, path: Path): unknown {
    if (typeof data !== 'object' || !data) return data;

    const child = (item: unknown, ...steps: Path): unknown => visit(item, [...path, ...steps]);
    // A container is noted before it is filled, because a cycle refers to it from inside.
    const open = <T>(container: T): T => {
      containers.set(JSON.stringify(path), container);
      return container;
    };

    if (Array.isArray(data)) {
      const array = open<unknown[]>([]);
      data.forEach((item, index) => array.push(child(item, index)));
      return array;
    }

    const entries = Object.entries(data);
    const [tag, content] = entries.find(([key]) => TAG.test(key) && key[1] !== '$') ?? [];
    if (!tag) {
      const object = open({});
      for (const [escaped, item] of entries) {
        const key = TAG.test(escaped) ? escaped.slice(1) : escaped;
        const value = child(item, key);
        // Assigning would let a `__proto__` key replace the prototype.
        Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
      }
      return object;
    }

    if (tag === '$set' && Array.isArray(content)) {
      const set = open(new Set());
      content.forEach((item, index) => set.add(child(item, index)));
      return set;
    }
    if (tag === '$map' && Array.isArray(content) && content.every(Array.isArray)) {
      const map = open(new Map());
      content.forEach(([key, item], index) => map.set(child(key, index, 0), child(item, index, 1)));
      return map;
    }
    if (tag === '$ref' && containers.has(JSON.stringify(content)))
      return containers.get(JSON.stringify(content));
    if (tag === '$date' && content === null) return new Date(NaN);
    if (tag === '$date' && typeof content === 'string' && !isNaN(Date.parse(content)))
      return new Date(content);
    if (tag === '$bigint' && typeof content === 'string') return BigInt(content);
    if (tag === '$number' && /^(NaN|-?Infinity)$/.test(content)) return Number(content);
    if (tag === '$undefined') return undefined;
    throw new Error(`A "${tag}" cannot be turned back into a value.`);
  }

  return visit(root, []);
}
