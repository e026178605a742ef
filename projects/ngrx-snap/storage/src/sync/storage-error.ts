import { SnapError } from 'ngrx-snap';

/** Gives what a provider threw a code. */
export function storageError(cause: unknown, key: string, code: 'read-failed' | 'write-failed'): SnapError {
  if (cause instanceof SnapError) return cause;
  const name = (cause as Error | undefined)?.name;
  const failed = `The record "${key}" could not be ${code === 'read-failed' ? 'read' : 'written'}`;

  if (name === 'QuotaExceededError') return new SnapError('quota', `${failed}: storage is full.`, { cause });
  if (name === 'SecurityError')
    return new SnapError('unavailable', `${failed}: storage is blocked.`, { cause });
  return new SnapError(code, `${failed}.`, { cause });
}
