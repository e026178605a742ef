const UNKNOWN = 'Unknown error';

/** A line that a person can read, from whatever was thrown. */
export function errorMessage(error: unknown): string {
  if (typeof error !== 'object' || !error) return String(error ?? '') || UNKNOWN;

  try {
    const { message, error: inner, detail, title } = error as Record<string, unknown>;
    const text = [message, inner, detail, title].find((field) => field && typeof field === 'string');
    if (text) return text as string;

    // An error without a message has its name, and a class may have a `toString`.
    const own = Array.isArray(error) || typeof error.toString !== 'function' ? '[object ' : String(error);
    const described = own.includes('[object ') ? JSON.stringify(error) : own;
    return described && described !== '{}' ? described : UNKNOWN;
  } catch {
    // It has a cycle, a BigInt or a getter that throws.
    return UNKNOWN;
  }
}
