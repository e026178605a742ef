// Params that have changed become a write only when effects run. This lets a logout and `whenSaved()` know of that
// write before then. A mutation's `Follower` calls it if its source is a signal.
import { deepEqual, type ExpectedWrites, type PendingWrite } from 'ngrx-snap/internal';
import type { ProcessHost } from '../calls/process-host';

/** What it needs of that follower. Params come in a box, which is a new one each time that they are computed. */
interface Followed {
  peek(): object | undefined;
  changed(): object | undefined;
  passOn(): void;
  skip(): void;
}

/** Returns the function that ends it. */
export function expectWrites(follower: Followed, host: ProcessHost): () => void {
  const { sessions, unsaved } = host;
  let session = sessions?.current();
  const stopFollowingUser = sessions?.onChange(({ to }) => {
    session = to;
  });
  /** The params that `resetAll()` has brought, which are nobody's change. */
  let ignored: object | undefined;

  function next(): PendingWrite | undefined {
    const changed = follower.changed();
    if (!changed || changed === ignored) return undefined;
    // If they were the next user's, that user's patch is carried over and gives equal params anew, which are sent.
    const wasCarriedOver = (): boolean => follower.peek() !== changed && deepEqual(follower.peek(), changed);
    const owner = session;
    return {
      session: owner,
      endsWithResetAll: host.endsWithResetAll,
      // The change of user, which carries patches over, has ended by the next microtask.
      run: { whenIgnored: () => Promise.resolve().then(() => !wasCarriedOver()) },
      count: () => Number(follower.changed() === changed),
      hurry: () => follower.passOn(),
      drop: () => {
        // After `resetAll()` the user may well stay, or have only just come. The write then ends only if its params are reset.
        if (owner?.hasEnded()) follower.skip();
      },
    };
  }

  const expected: ExpectedWrites = {
    next,
    ignoreReset: () => {
      const before = follower.changed();
      return () => {
        if (follower.changed() !== before) ignored = follower.changed();
      };
    },
  };
  unsaved.expected.add(expected);
  return () => {
    unsaved.expected.delete(expected);
    unsaved.changed();
    stopFollowingUser?.();
  };
}
