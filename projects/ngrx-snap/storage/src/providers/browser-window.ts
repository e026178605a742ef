import { isPlatformServer } from '@angular/common';
import { DOCUMENT, inject, PLATFORM_ID } from '@angular/core';
import { SnapError } from 'ngrx-snap';

export type BrowserWindow = Window & typeof globalThis;

/** `null` on the server, whose document has a window of sorts. */
export function injectWindow(): BrowserWindow | null {
  return isPlatformServer(inject(PLATFORM_ID)) ? null : inject(DOCUMENT).defaultView;
}

export function unavailable(name: string): never {
  throw new SnapError('unavailable', `This browser offers no ${name}.`);
}
