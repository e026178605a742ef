// One write as it is stored, and its text. docs/offline.md describes the format.
import { SnapError, type SnapErrorCode } from 'ngrx-snap';
import { isPlainObject, type Write } from 'ngrx-snap/internal';
import { ɵdecode, ɵencode } from 'ngrx-snap/storage';
import type { OutboxOptions, StoredWrite } from '../models';
import type { StoredError } from './stored-error';

const FORMAT = 1;
const KINDS = ['create', 'update', 'patch', 'delete', 'restore', 'destroy', 'mutation'];
const STATES = ['unsent', 'sent', 'failed', 'done', 'created', 'cancelled'] as const;

/** A create that a write waits for. */
export interface Parent {
  /** That write's id. */
  readonly id: string;
  /** The field that refers to its row. There is none if that is the write's own row. */
  readonly field?: string;
  /** Set if its row has a temporary id. */
  readonly temporaryId?: string | number;
}

export interface Entry
  extends
    StoredWrite,
    Pick<Write, 'id' | 'ifStill' | 'asUpdate' | 'base' | 'replaced' | 'keyRevision' | 'twins' | 'url'> {
  /**
   * `unsent` has certainly not reached the server, and `sent` may have. `done` has its answer, and stays until the
   * row is saved. `created` is what is left of a create while other writes may still hold its temporary id.
   * `cancelled` has come to nothing with the writes that it includes, and is about to be removed.
   */
  readonly state: (typeof STATES)[number];
  readonly madeAt: number;
  readonly attempts: number;
  readonly filter?: object;
  readonly baseVersion?: unknown;
  readonly isTemporary?: boolean;
  readonly parents?: readonly Parent[];
  /** The ids of later writes whose fields it has taken over. */
  readonly includes?: readonly string[];
  readonly error?: StoredError;
  /** It was refused, yet the server may have carried it out. A retry then repeats it. */
  readonly mayHaveArrived?: boolean;
  /** A retry has kept its key, though it was mended or may never have arrived. A taken id then proves nothing. */
  readonly isAmbiguous?: boolean;
  /** The id of the create whose failure it shares. */
  readonly failedWith?: string;
  readonly answer?: unknown;
  readonly realId?: string | number;
}

export function formatEntry(entry: Entry, { version = 0, types }: OutboxOptions): string {
  const present = Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined));
  return `{"outbox":${FORMAT},"version":${version},"write":${ɵencode(present, 'write', types)}}`;
}

/** Throws a `SnapError` for a text that this release cannot use. */
export function parseEntry(
  key: string,
  text: string,
  { version: current = 0, types, migrations }: OutboxOptions,
): Entry {
  const fail = (code: SnapErrorCode, reason: string, cause?: unknown): SnapError =>
    new SnapError(code, `The waiting write "${key}" ${reason}, and is left as it is.`, { cause });
  const attempt = <T>(act: () => T, code: SnapErrorCode, reason: string): T => {
    try {
      return act();
    } catch (cause) {
      throw fail(code, reason, cause);
    }
  };

  const { outbox, version, write } = attempt(() => JSON.parse(text.trim()) ?? {}, 'corrupt', 'is not JSON');
  if (outbox > FORMAT || version > current) throw fail('newer-version', 'is from a newer release');
  let entry = attempt(() => ɵdecode(write, types) as Entry, 'corrupt', 'has a value that cannot be decoded');
  if (outbox !== FORMAT || !(version >= 0) || !isEntry(entry) || !key.endsWith(entry.id))
    throw fail('corrupt', 'is no write');

  for (let step = version + 1; step <= current && !['created', 'cancelled'].includes(entry.state); step++) {
    const migrate = migrations?.[step];
    if (!migrate) throw fail('migration', `lacks migration ${step}`);
    entry = attempt(
      () => migrated(withoutReplaced(entry), migrate),
      'migration',
      `failed in migration ${step}`,
    );
    if (!isEntry(entry)) throw fail('migration', `is no write after migration ${step}`);
  }
  return entry;
}

/** What else an entry holds of its row changes shape too, so the migration also gets that as a patch or an update. */
function migrated(entry: Entry, migrate: (write: StoredWrite) => StoredWrite): Entry {
  const write = ownPart(entry);
  const reshape = <T>(fields: T, kind: 'patch' | 'update'): T =>
    write.kind !== 'mutation' && hasFields(fields) ? migrate({ ...write, kind, fields }).fields : fields;
  return {
    ...entry,
    ...ownPart(migrate(ownPart(entry))),
    ifStill: reshape(entry.ifStill, 'patch'),
    base: reshape(entry.base, 'update'),
    answer: reshape(entry.answer, 'patch'),
  };
}

/**
 * A migration may rename, split or join fields, so nobody can say which of the new ones the user has edited. With the
 * untouched fields set to those of the base, the edits are the fields that differ from it.
 */
function withoutReplaced({ replaced, ...entry }: Entry): Entry {
  const { kind, fields, base } = entry;
  if (!replaced || !base) return entry;
  const keys = Object.keys(kind === 'update' ? { ...base, ...fields } : fields);
  const values = keys.flatMap((key) => {
    const from = Object.hasOwn(replaced, key) ? fields : base;
    return Object.hasOwn(from, key) ? [[key, from[key]]] : [];
  });
  return {
    ...entry,
    fields: Object.setPrototypeOf(Object.fromEntries(values), Object.getPrototypeOf(fields)),
  };
}

function hasFields(value: unknown): boolean {
  return typeof value === 'object' && !Array.isArray(value) && Object.keys(value ?? {}).length > 0;
}

/** What the app sees of a write. */
export function ownPart({ collection, kind, rowId, fields }: StoredWrite): StoredWrite {
  return { collection, kind, rowId, fields };
}

export function byAge(a: Entry, b: Entry): number {
  return a.madeAt - b.madeAt || (a.id < b.id ? -1 : 1);
}

function isEntry(entry: Entry): boolean {
  if (!isPlainObject(entry)) return false;
  const {
    id,
    collection,
    kind,
    rowId,
    fields,
    state,
    madeAt,
    parents = [],
    includes = [],
    twins = [],
    replaced = {},
  } = entry;
  const hasRow =
    kind === 'mutation' ||
    (['string', 'number'].includes(typeof rowId) && typeof fields === 'object' && !!fields);
  return (
    typeof id === 'string' &&
    typeof collection === 'string' &&
    KINDS.includes(kind) &&
    STATES.includes(state) &&
    Number.isFinite(madeAt) &&
    Array.isArray(parents) &&
    parents.every(isPlainObject) &&
    Array.isArray(includes) &&
    Array.isArray(twins) &&
    isPlainObject(replaced) &&
    hasRow
  );
}
