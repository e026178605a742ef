import { isSignal } from '@angular/core';
import { SnapError } from 'ngrx-snap';

/** Refuses a name that is neither a signal nor a process of the source. Call it behind `ngDevMode`. */
export function assertMirrorable(feature: string, source: Record<string, unknown>, name: string): void {
  const mirrorable = (key: string): boolean =>
    isSignal(source[key]) || isSignal((source[key] as { status?: unknown } | undefined)?.status);
  if (mirrorable(name)) return;

  const names = Object.keys(source).filter(mirrorable).join(', ') || 'none';
  throw new SnapError(
    'misuse',
    `${feature} names "${name}", which is no signal or process of the source. It has: ${names}.`,
  );
}
