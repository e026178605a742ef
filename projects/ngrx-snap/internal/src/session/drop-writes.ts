import type { Injector } from '@angular/core';
import { errorReporter } from '../errors/error-reporter';
import { SnapError } from '../errors/snap-error';
import { type PendingWrite, UNSAVED } from './unsaved-work';

/**
 * Lists the pending writes that match. `drop` ends those that are still unsent, and reports in one error all that
 * have ended since they were listed and whose outcome nobody looks at.
 */
export function snapshotWrites(
  injector: Injector,
  matches: (write: PendingWrite) => boolean,
): { drop(): void } {
  const report = errorReporter(injector);
  const unsaved = injector.get(UNSAVED);
  const listed = [...unsaved.items].filter((work) => 'drop' in work);
  const expected = [...unsaved.expected].flatMap((mutation) => mutation.next() ?? []);
  const writes = [...listed, ...expected].filter(matches);
  // Taken first, because a reset that comes before `drop` may end some of the writes itself.
  const counts = writes.map((write) => write.count());

  return {
    drop(): void {
      // Newest first, so that no write is sent because the one before it has ended.
      for (const write of [...writes].reverse()) write.drop();
      const unnoticed = writes.map(async (write, index) => {
        const dropped = counts[index] - write.count();
        return dropped && (await write.run.whenIgnored()) ? dropped : 0;
      });
      void Promise.all(unnoticed).then((each) => {
        const total = each.reduce((sum, count) => sum + count, 0);
        const subject = total === 1 ? '1 write was' : `${total} writes were`;
        if (total) report(new SnapError('dropped', `${subject} not sent, because the user has left.`));
      });
    },
  };
}
