// Params that have changed become a write only when effects run. This lets a logout and `whenSaved()` know of that
// write before then. `followParams` calls it for each signal that a mutation follows.
import { deepEqual, type ExpectedWrites, type PendingWrite } from 'ngrx-snap/internal';
import type { ProcessHost } from '../calls/process-host';
import type { Box, Follower } from './follower';

/** Returns the function that ends it. */
export function expectWrites(follower: Follower, host: ProcessHost): () => void {
  const { sessions, unsaved } = host;
  let session = sessions?.current();
  const stopFollowingUser = sessions?.onChange(({ to }) => {
    session = to;
  });
  /** The params that `resetAll()` has brought, which are nobody's change. */
  let ignored: Box | undefined;

  function next(): PendingWrite | undefined {
    const changed = follower.changed();
    if (!changed || changed === ignored) return undefined;
    let isDropped = false;
    // If they were the next user's, that user's patch is carried over and gives equal params anew, which are sent.
    const wasCarriedOver = (): boolean => follower.peek() !== changed && deepEqual(follower.peek(), changed);
    return {
      session,
      // The user may well stay, or have only just come.
      endsWithResetAll: false,
      // The change of user, which carries patches over, has ended by the next microtask.
      run: { whenIgnored: () => Promise.resolve().then(() => !wasCarriedOver()) },
      count: () => Number(!isDropped),
      hurry: () => follower.passOn(),
      drop: () => {
        isDropped = true;
        follower.skip();
      },
    };
  }

  const expected: ExpectedWrites = {
    next,
    ignorePresent: () => {
      ignored = follower.changed();
    },
  };
  unsaved.expected.add(expected);
  return () => {
    unsaved.expected.delete(expected);
    unsaved.changed();
    stopFollowingUser?.();
  };
}
