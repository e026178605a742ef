const UNKNOWN = 'Unknown error';

/** `new Error(someObject)` and `String(someObject)` leave text that says nothing. */
const isReadable = (text: unknown): text is string =>
  typeof text === 'string' && !/^(\{\})?$|\[object \w+]/.test(text);

/** A line that a person can read, from whatever was thrown. */
export function errorMessage(error: unknown): string {
  if (typeof error !== 'object' || !error) return [String(error ?? '')].find(isReadable) ?? UNKNOWN;

  try {
    const { message, error: inner, detail, title } = error as Record<string, unknown>;
    // An error without a message has its name, and a class may have a `toString`.
    const own = Array.isArray(error) ? undefined : error.toString?.();
    const text = [message, inner, (inner as Error | undefined)?.message, detail, title, own].find(isReadable);
    return text ?? [JSON.stringify(error)].find(isReadable) ?? UNKNOWN;
  } catch {
    // It has a cycle, a BigInt or a getter that throws.
    return UNKNOWN;
  }
}
