import { DOCUMENT, inject, NgZone } from '@angular/core';
import type { StorageProvider } from '../models';
import { PAGE_EVENTS } from './page-events';

/** Calls `refresh` whenever the record may have changed, until the returned function is called. */
export type RecordWatcher = (key: string, refresh: () => void) => () => void;

/** `flush` is called whenever the page may be about to go. With `hurry`, there is no time for a read. */
export function injectRecordWatcher(
  provider: StorageProvider,
  flush: (options: { hurry: boolean }) => void,
): RecordWatcher {
  const zone = inject(NgZone);
  const listen = inject(PAGE_EVENTS);
  const document = inject(DOCUMENT);
  const events = [
    [document.defaultView, 'pagehide'],
    [document.defaultView, 'online'],
    [document, 'visibilitychange'],
  ] as const;

  return (key, refresh) => {
    const onPage = ({ type }: Event): void => {
      if (type === 'pagehide') flush({ hurry: true });
      else if (type === 'online') refresh();
      // Hurrying before it is certain is safe only where other tabs would mend an overwritten record.
      else if (document.visibilityState === 'hidden') flush({ hurry: !!provider.watch });
      // A frozen page hears nothing of other tabs.
      else if (provider.watch) refresh();
    };

    const stops = [
      zone.runOutsideAngular(() => provider.watch?.(key, refresh)),
      ...events.map(([target, type]) => listen(target, type, onPage)),
    ];
    return () => stops.forEach((stop) => stop?.());
  };
}
