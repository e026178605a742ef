import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen } from '../values/thenable';
import { SnapError, type SnapErrorCode } from './snap-error';

/**
 * Gives what the schema parses the value to, synchronously if the schema allows. A mismatch throws or rejects.
 * The message names only the path, because a schema's own messages may quote the value.
 */
export function validate<T>(
  schema: StandardSchemaV1<unknown, T>,
  value: unknown,
  code: SnapErrorCode,
  subject: string,
): T | PromiseLike<T> {
  return andThen(schema['~standard'].validate(value), (result) => {
    if (!result.issues) return result.value;

    const { issues } = result;
    const path = issues[0]?.path?.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
    throw new SnapError(code, `${subject} does not match its schema${path ? ` at "${path}"` : ''}.`, {
      issues,
    });
  });
}
