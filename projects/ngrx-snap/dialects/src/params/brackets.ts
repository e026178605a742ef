import { type Fields, isList } from './parts';

/** Writes lists and objects as PHP and Node's `qs` read them: `tags[0]`, `price[$gt]`. */
export function toBrackets(fields: Fields, prefix?: string): [name: string, value: unknown][] {
  return Object.entries(fields).flatMap(([key, value]): [string, unknown][] => {
    const name = prefix ? `${prefix}[${key}]` : key;
    const isNested = typeof value === 'object' && value && !('toJSON' in value) && !(value instanceof Blob);
    return isNested ? toBrackets({ ...(isList(value) ? [...value] : value) }, name) : [[name, value]];
  });
}
