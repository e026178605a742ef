import type { Payload, PayloadOptions } from './models';

/**
 * Declares an action of `withRedux` that carries a value of any type.
 *
 * @example
 * withRedux({ actions: { search: payload<string>(), pushed: payload<Book[]>({ origin: 'remote' }) } });
 */
export function payload<T>(options: PayloadOptions = {}): Payload<T> {
  return options;
}

/** Declares an action of `withRedux` that carries nothing. */
export const noPayload: Payload<void> = {};
