import { isPlainObject, type Write } from 'ngrx-snap/internal';

/** The name of the line that a store's mutations share. No collection can have it. */
export const MUTATIONS = ':mutations';

/** A call of a mutation in the shape of a write. Its row is the mutation's name. */
export function mutationWrite(id: string, name: string, params: unknown, keyRevision?: number): Write {
  return { id, kind: 'update', rowId: name, fields: { params }, filter: {}, keyRevision };
}

/** Copies plain data, since a form may reuse its object once the call is queued. Instances and cycles stay as they are. */
export function copyOf(value: unknown, ancestors: readonly unknown[] = []): unknown {
  const copy = (part: unknown): unknown => copyOf(part, [...ancestors, value]);
  if (ancestors.includes(value)) return value;
  if (Array.isArray(value)) return value.map(copy);
  if (value?.constructor === Set) return new Set([...(value as Set<unknown>)].map(copy));
  if (value?.constructor === Map)
    return new Map([...(value as Map<unknown, unknown>)].map(([key, part]) => [key, copy(part)]));
  if (!isPlainObject(value)) return value instanceof Date ? new Date(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copy(part)]));
}
