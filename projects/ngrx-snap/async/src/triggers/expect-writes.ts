// Params that have changed become a write only when effects run. This lets a logout and `whenSaved()` know of that
// write before then. `followParams` calls it for each signal that a mutation follows.
import { deepEqual, type ExpectedWrites, type PendingWrite } from 'ngrx-snap/internal';
import type { ProcessHost } from '../calls/process-host';
import type { Follower } from './follower';

/** Returns the function that ends it. */
export function expectWrites(follower: Follower, host: ProcessHost): () => void {
  const { sessions, unsaved } = host;
  let session = sessions?.current();
  const stopFollowingUser = sessions?.onChange(({ to }) => {
    session = to;
  });
  /** Params that are nobody's change: the first ones, or those that a logout's reset has brought. */
  let ignored = follower.peek();

  function next(): PendingWrite | undefined {
    const changed = follower.changed();
    if (!changed || changed === ignored) return undefined;
    let isDropped = false;
    // If they were the next user's, that user's patch is carried over and gives equal params anew, which are sent.
    const wasCarriedOver = (): boolean => follower.peek() !== changed && deepEqual(follower.peek(), changed);
    return {
      session,
      endsWithResetAll: host.endsWithResetAll,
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
      ignored = follower.peek();
    },
  };
  unsaved.expected.add(expected);
  return () => {
    unsaved.expected.delete(expected);
    unsaved.changed();
    stopFollowingUser?.();
  };
}
