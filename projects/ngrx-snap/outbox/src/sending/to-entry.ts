// Turns the writes of a line into entries, and back.

import type { LineWrite, Write, WritePort } from 'ngrx-snap/internal';
import { MUTATIONS, mutationWrite } from '../mutations/mutation-write';
import type { Entry, Parent } from '../stored/entry';
import type { Job } from './job';

/** The entry with what the write holds by now. */
export function withWrite(
  entry: Entry,
  { kind, fields, ifStill, asUpdate, base, version, replaced, keyRevision, url, filter }: Write,
  { port, queued }: Pick<Job, 'port' | 'queued'>,
): Entry {
  if (entry.kind === 'mutation') return { ...entry, fields: fields['params'], keyRevision };
  const rowId = queued.row.id;
  const isTemporary = port.isTemporary(rowId) || undefined;
  return {
    ...entry,
    kind,
    rowId,
    isTemporary,
    fields,
    ifStill,
    asUpdate: asUpdate || undefined,
    base,
    baseVersion: version,
    replaced,
    keyRevision,
    url,
    filter,
  };
}

export function parentsOf(port: WritePort, queued: LineWrite): Parent[] {
  return port.parentsOf(queued).map(({ create, field }) => {
    const isTemporary = (field ? port.references.get(field) : port)?.isTemporary(create.row.id);
    return {
      id: create.write.id,
      ...(field && { field }),
      ...(isTemporary && { temporaryId: create.row.id }),
    };
  });
}

export function toEntry(port: WritePort, queued: LineWrite, madeAt: number): Entry {
  const { id, kind, rowId } = queued.write;
  const parents = parentsOf(port, queued);
  const target =
    port.name === MUTATIONS
      ? ({ collection: String(rowId), kind: 'mutation' } as const)
      : { collection: port.name, kind };
  const entry: Entry = {
    id,
    ...target,
    rowId: undefined,
    fields: undefined,
    state: 'unsent',
    madeAt,
    attempts: 0,
    parents: parents.length ? parents : undefined,
  };
  return withWrite(entry, queued.write, { port, queued });
}

export function toWrite({
  id,
  collection,
  kind,
  rowId,
  fields,
  ifStill,
  asUpdate,
  base,
  baseVersion,
  replaced,
  keyRevision,
  twins,
  url,
  filter = {},
}: Entry): Write {
  if (kind === 'mutation') return mutationWrite(id, collection, fields, keyRevision);
  return {
    id,
    kind,
    rowId: rowId as string | number,
    fields,
    ifStill,
    asUpdate,
    base,
    version: baseVersion,
    replaced,
    twins,
    keyRevision,
    url,
    filter,
  };
}
