import type { Cause, Origin } from '../changes/models';

/** An event keeps its data under `payload`; a classic action spreads it beside `type`. */
export function sharedCause(action: { type: string }, origin: Origin = 'user'): Cause {
  return { label: action.type, origin, payload: 'payload' in action ? action.payload : action };
}
