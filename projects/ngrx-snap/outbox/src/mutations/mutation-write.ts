import type { Write } from 'ngrx-snap/internal';

/** The name of the line that a store's mutations share. No collection can have it. */
export const MUTATIONS = ':mutations';

/** A call of a mutation in the shape of a write. Its row is the mutation's name. */
export function mutationWrite(id: string, name: string, params: unknown, rebases?: number): Write {
  return { id, kind: 'update', rowId: name, fields: { params }, filter: {}, rebases };
}
