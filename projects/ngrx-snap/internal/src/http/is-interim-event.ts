import type { HttpEvent } from '@angular/common/http';

/** The values of `HttpEventType`. Importing it would make an app load `HttpClient` that has no use for it. */
const SENT = 0;
const UPLOAD_PROGRESS = 1;
const RESPONSE_HEADER = 2;
const DOWNLOAD_PROGRESS = 3;

const PROGRESS_FIELDS = ['type', 'loaded', 'total', 'partialText'];

/** Whether the value is one of the events that `HttpClient` gives ahead of a response. */
export function isInterimEvent(value: unknown): value is HttpEvent<unknown> {
  const event = Object(value) as { type?: unknown; loaded?: unknown; headers?: { get?: unknown } };
  switch (event.type) {
    case SENT:
      return Object.keys(event).length === 1;
    case RESPONSE_HEADER:
      return typeof event.headers?.get === 'function';
    case UPLOAD_PROGRESS:
    case DOWNLOAD_PROGRESS:
      return (
        typeof event.loaded === 'number' && Object.keys(event).every((key) => PROGRESS_FIELDS.includes(key))
      );
    default:
      return false;
  }
}
