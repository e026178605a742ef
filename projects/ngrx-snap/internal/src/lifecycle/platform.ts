import { DOCUMENT, inject, Injector, PLATFORM_ID } from '@angular/core';

export type BrowserWindow = Window & typeof globalThis;

export function isServer(injector: Injector = inject(Injector)): boolean {
  return injector.get(PLATFORM_ID) === 'server';
}

/** `null` on the server, whose document has a window of sorts. */
export function injectWindow(): BrowserWindow | null {
  return isServer() ? null : inject(DOCUMENT).defaultView;
}

/** Angular has no way to ask this, other than to try. */
export function isInjectionContext(): boolean {
  try {
    return !!inject(Injector);
  } catch {
    return false;
  }
}
