import { joinParts, kindOf, splitValue, type Write } from 'ngrx-snap/internal';

/** The name of the line that a store's mutations share. No collection can have it. */
export const MUTATIONS = ':mutations';

/** A call of a mutation in the shape of a write. Its row is the mutation's name. */
export function mutationWrite(id: string, name: string, params: unknown, keyRevision?: number): Write {
  return { id, kind: 'update', rowId: name, fields: { params }, filter: {}, keyRevision };
}

/** Copies plain data, since a form may reuse its object once the call is queued. Instances and cycles stay as they are. */
export function copyParams(value: unknown, ancestors: readonly unknown[] = []): unknown {
  if (value instanceof Date) return new Date(value);
  const kind = kindOf(value);
  const isPlain =
    kind === 'object' || kind === 'array' || value?.constructor === Map || value?.constructor === Set;
  if (!kind || !isPlain || ancestors.includes(value)) return value;
  const { names, values } = splitValue(kind, value);
  const path = [...ancestors, value];
  const copies = Array.from(values, (part, index) => [names?.[index], copyParams(part, path)] as const);
  return joinParts(kind, copies, value);
}
