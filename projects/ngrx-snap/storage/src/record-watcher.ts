import { DOCUMENT, inject, NgZone } from '@angular/core';
import type { StorageProvider } from './models';

/** Calls `refresh` whenever the record may have changed, until the returned function is called. */
export type RecordWatcher = (key: string, refresh: () => void) => () => void;

/** `flush` is called whenever the page may be about to go. With `hurry`, there is no time for a read. */
export function injectRecordWatcher(
  provider: StorageProvider,
  flush: (hurry: boolean) => void,
): RecordWatcher {
  const zone = inject(NgZone);
  const document = inject(DOCUMENT);
  const events = [
    [document.defaultView, 'pagehide'],
    [document.defaultView, 'online'],
    [document, 'visibilitychange'],
  ] as const;

  return (key, refresh) => {
    const onPage = ({ type }: Event): void => {
      if (type === 'pagehide') flush(true);
      else if (type === 'online') refresh();
      // Hurrying before it is certain is safe only where other tabs would mend an overwritten record.
      else if (document.visibilityState === 'hidden') flush(!!provider.watch);
      // A frozen page hears nothing of other tabs.
      else if (provider.watch) refresh();
    };

    return zone.runOutsideAngular(() => {
      const unwatch = provider.watch?.(key, refresh);
      for (const [target, type] of events) target?.addEventListener(type, onPage);
      return () => {
        unwatch?.();
        for (const [target, type] of events) target?.removeEventListener(type, onPage);
      };
    });
  };
}
