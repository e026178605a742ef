import { type RowConflict, SnapError, type SnapErrorCode } from 'ngrx-snap';
import { errorMessage, isPlainObject } from 'ngrx-snap/internal';

/** What is kept of an error. */
export interface StoredError {
  readonly message: string;
  /** That of a `SnapError`. */
  readonly code?: SnapErrorCode;
  readonly conflict?: RowConflict;
  /** The HTTP status and the body of the response. */
  readonly status?: number;
  readonly body?: unknown;
}

/** The HTTP status, which is 0 without a connection. */
export function statusOf(error: unknown): number | undefined {
  const { status, message } = (error ?? {}) as { status?: unknown; message?: unknown };
  if (typeof status === 'number') return status;
  // `fetch` rejects with a TypeError when there is no connection. Each browser, and Node, has its own words for it.
  const isNetworkError =
    (error as Error | undefined)?.name === 'TypeError' &&
    /^(Failed to fetch|NetworkError|Load failed|fetch failed)/.test(String(message));
  return isNetworkError ? 0 : undefined;
}

export function storeError(error: unknown): StoredError {
  const message = errorMessage(error);
  if (error instanceof SnapError)
    return { message, code: error.code, ...(error.conflict && { conflict: error.conflict }) };
  const status = statusOf(error);
  if (status === undefined) return { message };
  const { error: body } = error as { error?: unknown };
  // Without a connection the body is an event, which says nothing and cannot be stored.
  const isData = typeof body === 'string' || Array.isArray(body) || isPlainObject(body);
  return { message, status, ...(isData && status >= 400 && { body }) };
}

/** An error that reads like the one that was stored. */
export function reviveError({ message, code, conflict, status, body }: StoredError): Error {
  if (code) return new SnapError(code, message, conflict && { conflict });
  return Object.assign(new Error(message), status !== undefined && { status, error: body });
}
