import { SnapError } from 'ngrx-snap';
import type { AnyProcess } from '../models';
import type { Settings } from './settings';

const MODES = ['switch', 'concat', 'merge', 'exhaust'];

/** Refuses options that cannot work. Call it behind `ngDevMode`. */
export function assertSettings(settings: Settings, { inStore }: { inStore: boolean }): void {
  const { write, retry, staleTime, maxKeys, debounceTime, timeout, refreshEvery } = settings;
  const refuse = (problem: string): never => {
    throw new SnapError('misuse', `${write ? 'asyncMutation' : 'asyncProcess'}: ${problem}`);
  };

  if (typeof settings.run !== 'function') refuse('"run" must be a function.');
  if (!MODES.includes(settings.concurrency)) refuse(`"concurrency" must be one of ${MODES.join(', ')}.`);
  if (settings.callState && !inStore) refuse('"callState" needs a store. Create it in withAsyncProcess.');

  const count = typeof retry === 'object' ? (retry.count ?? NaN) : retry;
  const amounts = { retry: count, staleTime, maxKeys, debounceTime, timeout, refreshEvery };
  for (const [name, amount] of Object.entries(amounts)) {
    if (amount !== undefined && !(typeof amount === 'number' && amount >= 0)) {
      refuse(`"${name}" must be a number, 0 or more.`);
    }
  }
  for (const trigger of settings.refreshOn) {
    const { ɵcontrol, type } = Object(trigger) as Partial<AnyProcess> & { type?: unknown };
    if (trigger !== 'focus' && trigger !== 'reconnect' && !ɵcontrol?.write && typeof type !== 'string') {
      refuse(`"refreshOn" takes 'focus', 'reconnect', an asyncMutation or an event creator.`);
    }
  }
}
