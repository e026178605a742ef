import type { Origin, ɵCause } from 'ngrx-snap';

/** An event keeps its data under `payload`; a classic action spreads it beside `type`. */
export function sharedCause(action: { type: string }, origin: Origin = 'user'): ɵCause {
  return { label: action.type, origin, payload: 'payload' in action ? action.payload : action };
}
