export type WriteKind = 'create' | 'update' | 'patch' | 'delete' | 'restore' | 'destroy';

/** What one call does to one row. It is plain data: a stage that changes it makes a new one. */
export interface Write {
  /** Unique among all writes of all pages. */
  readonly id: string;
  readonly kind: WriteKind;
  /** The row's id when the write was made, which may be a temporary one. */
  readonly rowId: string | number;
  /** The draft, the new row, the changes, or the mark of a soft delete. */
  readonly fields: Record<string, unknown>;
  /** For the patch of an undo or a redo: each of these fields is written only if the row still has this value there. */
  readonly ifStill?: Record<string, unknown>;
  /** The patch is sent as an update of the whole row, which is the only sure way to take a key out. */
  readonly asUpdate?: boolean;
  /** With `locking`: the row as the user saw it, and its version. */
  readonly base?: Record<string, unknown>;
  readonly version?: unknown;
  /** With `locking`: the fields that the user has edited, each with the value that they saw there. */
  readonly replaced?: Record<string, unknown>;
  /** How often it has got a new idempotency key, to be sent anew after a refusal. */
  readonly keyRevision?: number;
  /** For a create from an outbox: the ids of rows that looked like its own before it was sent. */
  readonly twins?: readonly (string | number)[];
  /** Where it goes, for a source whose URL changes. */
  readonly url?: string;
  /** The filter that it was made under. */
  readonly filter: object;
}

/** A server may remember that it refused a key, so a write that is sent anew needs a new one. */
export function idempotencyKeyOf({ id, keyRevision }: Write): string {
  return keyRevision ? `${id}-${keyRevision}` : id;
}

/** Makes a function that gives ids in the form of UUIDs. They share their random part, which is slow to make. */
export function writeIds(): () => string {
  let prefix: string | undefined;
  let count = 0;
  return () => {
    if (!prefix) {
      const hex = [...crypto.getRandomValues(new Uint8Array(11))]
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join('');
      prefix = hex.replace(/(.{8})(.{4})(.{3})(.{3})(.{4})/, '$1-$2-4$3-8$4-$5');
    }
    count++;
    return prefix + count.toString(16).padStart(8, '0');
  };
}
