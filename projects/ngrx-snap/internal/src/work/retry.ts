import { SnapError } from '../errors/snap-error';

/** When and how often a failed attempt is made again. */
export interface RetryOptions {
  /** How many further attempts may follow the first. */
  count: number;
  /**
   * The first wait. It doubles with each retry up to 30 s, and jitter takes off up to half. A function gets the
   * number of the retry, from 1, and gives the exact wait. A longer `Retry-After` wins, up to a minute. Default: 1000.
   */
  delay?: number | ((retry: number, error: unknown) => number);
  /** Default: every error, except `SnapError`s other than `timeout` and HTTP errors other than 0, 408, 429 and 5xx. */
  when?: (error: unknown, retry: number) => boolean;
}

/** What `HttpErrorResponse` and a thrown `Response` have in common. */
type HttpError = { status?: unknown; headers?: { get?(name: string): string | null } } | null | undefined;

const MAX_BACKOFF = 30_000;
/** A server that asks for a longer wait has in effect said no. */
const MAX_RETRY_AFTER = 60_000;

/** How long to wait before retry number `retry`, or `undefined` to give up. */
export function retryDelay(
  { retry: options = 0, onServer }: { retry?: number | RetryOptions; onServer?: boolean },
  retry: number,
  error: unknown,
): number | undefined {
  const {
    count,
    delay = 1000,
    when = mayPass,
  }: RetryOptions = typeof options === 'number' ? { count: options } : options;
  if (!(retry <= count && when(error, retry))) return undefined;
  const demanded = retryAfter(error);
  // A render cannot wait at all.
  if (demanded > (onServer ? 0 : MAX_RETRY_AFTER)) return undefined;

  const backoff =
    typeof delay === 'function'
      ? delay(retry, error)
      : Math.min(delay * 2 ** (retry - 1), Math.max(delay, MAX_BACKOFF)) * (1 - Math.random() / 2);
  return Math.max(backoff, demanded);
}

function mayPass(error: unknown): boolean {
  if (error instanceof SnapError) return error.code === 'timeout';
  const status = (error as HttpError)?.status;
  return typeof status !== 'number' || status >= 500 || [0, 408, 429].includes(status);
}

/** The header holds either seconds or a date. */
export function retryAfter(error: unknown): number {
  const header = (error as HttpError)?.headers?.get?.('Retry-After') ?? '';
  return (isNaN(+header) ? Date.parse(header) - Date.now() : +header * 1000) || 0;
}
