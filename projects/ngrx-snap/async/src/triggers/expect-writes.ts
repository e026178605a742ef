// Params that have changed become a write only when effects run. This lets a logout and `whenSaved()` know of that
// write before then. `followParams` calls it for each signal that a mutation follows.
import { deepEqual, type PendingWrite } from 'ngrx-snap/internal';
import type { ProcessHost } from '../calls/process-host';
import type { Follower } from './follower';

/** Returns the function that ends it. */
export function expectWrites(follower: Follower, host: ProcessHost): () => void {
  const { sessions, unsaved } = host;
  let session = sessions?.current();
  const stopFollowingUser = sessions?.onChange(({ to }) => (session = to));

  const expected = (): PendingWrite | undefined => {
    const changed = follower.changed();
    if (!changed) return undefined;
    let isDropped = false;
    // A patch that the next user has made is made again on their own state, and is sent after all.
    const cameAgain = (): boolean => follower.peek() !== changed && deepEqual(follower.peek(), changed);
    return {
      session,
      endsWithResetAll: host.endsWithResetAll,
      run: { whenIgnored: () => Promise.resolve().then(() => !cameAgain()) },
      count: () => Number(!isDropped),
      hurry: () => follower.passOn(),
      drop: () => {
        isDropped = true;
        follower.skip();
      },
    };
  };
  unsaved.expected.add(expected);
  return () => {
    unsaved.expected.delete(expected);
    stopFollowingUser?.();
  };
}
