import type { StandardSchemaV1 } from '@standard-schema/spec';

/** What went wrong. Codes are stable; a later release may add more. */
export type SnapErrorCode =
  | 'aborted'
  | 'change-loop'
  | 'conflict'
  | 'corrupt'
  | 'dispatch-loop'
  | 'dropped'
  | 'forbidden'
  | 'invalid'
  | 'invalid-input'
  | 'invalid-output'
  | 'migration'
  | 'misuse'
  | 'newer-version'
  | 'not-found'
  | 'partial'
  | 'quota'
  | 'read-failed'
  | 'skipped'
  | 'timeout'
  | 'unavailable'
  | 'uncertain'
  | 'unserializable'
  | 'unsupported'
  | 'write-failed';

/** One row of a `...Many` call that failed. */
export interface RowFailure {
  readonly id: string | number;
  readonly error: unknown;
}

/** Two changes to one row that cannot both stand. */
export interface RowConflict<Entity = Record<string, unknown>> {
  /** The row that the write was based on. */
  readonly base: Entity;
  /** The row as the write wanted it, or `undefined` if it was to be removed. */
  readonly mine: Entity | undefined;
  /** The row as the server has it. */
  readonly theirs: Entity;
  /** The fields that somebody else has changed, and that the write would have overwritten. */
  readonly fields: readonly string[];
}

/**
 * An error that the library made. Errors of the application and of servers are never wrapped in one, except as
 * a `cause`.
 *
 * @example
 * if (error instanceof SnapError && error.code === 'quota') askToFreeSpace();
 */
export class SnapError extends Error {
  /** What a schema refused, for `invalid`, `invalid-input` and `invalid-output`. */
  declare readonly issues?: readonly StandardSchemaV1.Issue[];
  /** The rows that failed, for `partial`. */
  declare readonly failures?: readonly RowFailure[];
  /** Both sides, for a `conflict` that CRUD's `locking` has found. */
  declare readonly conflict?: RowConflict;
  /** Where the value is that cannot be stored, for `unserializable`. */
  declare readonly path?: string;

  override readonly name = 'SnapError';

  constructor(
    readonly code: SnapErrorCode,
    message: string,
    details?: Partial<Pick<SnapError, 'cause' | 'issues' | 'failures' | 'conflict' | 'path'>>,
  ) {
    super(message);
    Object.assign(this, details);
  }
}
