import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Message, messagesIn } from './rest/answers/refusal';
import { DIALECT_OF_ERROR } from './rest/answers/response';

/**
 * What a server or a schema has found wrong with a row: the messages by dotted path, with `''` for the row as a
 * whole. Any other error gives `{}`.
 *
 * @example
 * const outcome = await store.createOne(draft);
 * if (outcome.status === 'error') titleErrors.set(fieldErrors(outcome.error)['title'] ?? []);
 */
export function fieldErrors(error: unknown): Record<string, string[]> {
  const {
    issues,
    status,
    error: body,
  } = (error ?? {}) as { issues?: unknown; status?: number; error?: unknown };
  const isRefusal = status === 400 || status === 409 || status === 422;
  const ofDialect = isRefusal && DIALECT_OF_ERROR.get(error as object)?.fieldErrors?.(body as object);
  if (ofDialect) return ofDialect;

  const messages = Array.isArray(issues) ? issues.map(fromIssue) : messagesIn(isRefusal && body);
  const byPath = new Map<string, string[]>();
  for (const [steps, text] of messages) {
    const path = steps.map(String).join('.');
    if (typeof text === 'string') byPath.set(path, [...(byPath.get(path) ?? []), text]);
  }
  return Object.fromEntries(byPath);
}

function fromIssue({ path = [], message }: StandardSchemaV1.Issue): Message {
  return [path.map((step) => (typeof step === 'object' ? step.key : step)), message];
}
