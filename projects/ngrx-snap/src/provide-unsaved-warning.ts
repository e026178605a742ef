import {
  DestroyRef,
  type EnvironmentProviders,
  inject,
  NgZone,
  provideEnvironmentInitializer,
} from '@angular/core';
import { injectWindow, UNSAVED } from 'ngrx-snap/internal';

/**
 * Has the browser ask before it closes a page that has unsaved writes or saves.
 *
 * @example
 * providers: [provideUnsavedWarning()];
 */
export function provideUnsavedWarning(): EnvironmentProviders {
  return provideEnvironmentInitializer(() => {
    const window = injectWindow();
    if (!window) return;
    const list = inject(UNSAVED);
    const zone = inject(NgZone);
    let listening = false;

    const warn = (event: Event): void => {
      // What a synchronous provider can still save is not worth a question.
      for (const work of [...list.items]) work.hurry?.();
      if (list.items.size) event.preventDefault();
    };
    // The listener keeps a page out of Firefox's back/forward cache, so it is there only while it is needed.
    const listen = (needed: boolean): void => {
      if (needed === listening) return;
      listening = needed;
      if (needed) zone.runOutsideAngular(() => window.addEventListener('beforeunload', warn));
      else window.removeEventListener('beforeunload', warn);
    };
    const update = (): void => listen(list.items.size > 0);

    update();
    list.listeners.add(update);
    inject(DestroyRef).onDestroy(() => {
      list.listeners.delete(update);
      listen(false);
    });
  });
}
