// Empties a resource when its user leaves or its store is reset, and loads it again for the next user.
// `resourceFeature` calls it as the store starts.
import { injectSessions, onReset, rolesOf, USER_CHANGED } from 'ngrx-snap/internal';
import type { LinkedResource } from './linked-resource';

/** `keys` are the resource's slices, its value first. Needs the store's injection context. */
export function followUser(store: object, linked: LinkedResource, keys: readonly string[]): void {
  // Left to the reset's own patch, the value would be set after the params, and would abort the load for those.
  onReset(store, (reset) => {
    if (reset.keys.includes(keys[0])) linked.empty();
  });

  const sessions = injectSessions();
  if (!sessions || keys.some((key) => rolesOf(store).shared.has(key))) return;
  let namesTheUser = false;

  sessions.addStore(store, ({ to, userLeft }) => {
    // Emptying the resource that the user's id is read from would log out whoever has just logged in.
    namesTheUser ||= linked.asIfEmpty(() => sessions.user()) !== to.user;
    if (namesTheUser) return undefined;
    return {
      store,
      reset: { cause: USER_CHANGED, keys: userLeft ? keys : [], whole: false },
      carryOver: () => undefined,
      finish: () => to.user !== undefined && linked.reload(),
    };
  });
}
