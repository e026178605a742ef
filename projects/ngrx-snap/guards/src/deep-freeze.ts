import { SnapError } from 'ngrx-snap';
import { isPlainObject } from 'ngrx-snap/internal';

/**
 * Freezes plain objects, arrays, maps, sets and dates, and all such values in them. Instances of other classes
 * and typed arrays change themselves by design, so they and what they hold are left alone.
 */
export function deepFreeze(root: unknown, seen: WeakSet<object>): void {
  const queue = [root];
  for (const value of queue) {
    if (typeof value !== 'object' || !value || seen.has(value)) continue;
    const prototype = Object.getPrototypeOf(value);

    if (prototype === Map.prototype || prototype === Set.prototype) {
      (value as Map<unknown, unknown>).forEach((item, key) => queue.push(item, key));
      disable(value, /^(set|add|delete|clear|getOrInsert.*)$/);
    } else if (prototype === Date.prototype) {
      disable(value, /^set/);
    } else if (Array.isArray(prototype) || (isPlainObject(value) && !(Symbol.toStringTag in value))) {
      // A descriptor gives the value without running a getter.
      for (const key of Reflect.ownKeys(value))
        queue.push(Object.getOwnPropertyDescriptor(value, key)?.value);
    } else {
      continue;
    }
    seen.add(Object.freeze(value));
  }
}

/** `Object.freeze` does not reach the contents of a built-in. Hidden own methods do, and copies lack them. */
function disable(value: object, mutators: RegExp): void {
  const prototype = Object.getPrototypeOf(value);
  for (const name of Object.getOwnPropertyNames(prototype)) {
    if (!mutators.test(name)) continue;
    const refuse = (): never => {
      const type = prototype.constructor.name;
      throw new SnapError(
        'misuse',
        `${name}() would change a ${type} in frozen state. Patch in a changed copy.`,
      );
    };
    Reflect.defineProperty(value, name, { value: refuse });
  }
}
