import { InjectionToken, type Provider } from '@angular/core';

/** What a policy is asked about. A patch counts as `update`. */
export type CrudAction = 'get' | 'create' | 'update' | 'delete' | 'restore' | 'destroy';

/**
 * Says whether an action is allowed. `entity` is the row as it is shown, or the draft of a new one; it is
 * `undefined` for a list and for a row that the store does not hold. `name` is the collection's `name` option.
 */
export type CrudPolicy<Entity = unknown> = (
  action: CrudAction,
  entity: Entity | undefined,
  name: string | undefined,
) => boolean;

export const CRUD_POLICY = /* @__PURE__ */ new InjectionToken<CrudPolicy>('ngrx-snap policy');

/**
 * Sets a policy for all collections. One that has a `policy` of its own needs a yes from both.
 *
 * @example
 * provideCrudPolicy((auth = inject(Auth)) => (action) => action === 'get' || auth.isEditor());
 */
export function provideCrudPolicy(factory: () => CrudPolicy): Provider {
  return { provide: CRUD_POLICY, useFactory: factory };
}
