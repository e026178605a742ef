import type { MutationPort } from 'ngrx-snap/internal';
import type { ProcessHost } from '../calls/process-host';

export function mutationPort(host: ProcessHost): MutationPort {
  return {
    get flight() {
      return {
        name: host.name,
        sessions: host.sessions,
        policy: { write: true, timeout: host.settings.timeout },
      };
    },
    divert: (diversion) => (host.diversion = diversion),
    run: (params, context) => host.run(params, context),
    tell(params, outcome) {
      const mapped =
        outcome.status === 'error' ? { ...outcome, error: host.mapError(outcome.error, params) } : outcome;
      host.tellSettled(host.generation, params, mapped);
    },
  };
}
