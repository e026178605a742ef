import { asyncLines } from './async.mjs';
import { crudLines } from './crud.mjs';
import { devtoolsLines } from './devtools.mjs';
import { historyLines } from './history.mjs';
import { outboxLines } from './outbox.mjs';
import { reduxLines } from './redux.mjs';
import { storageLines } from './storage.mjs';
import { viewLines } from './view.mjs';

const withRows = (lines) =>
  Object.fromEntries(Object.entries(lines).map(([id, line]) => [id, { hasRows: true, ...line }]));

/**
 * A line has a `title`, its `sides`, and `targets`: the most that a `side` (the first) may take of a `metric` (`time`),
 * as a multiple of the side that it is measured `against`, or else in milliseconds. Without `atMost` it is only compared.
 * In the docs, `work` describes a target in place of the title, and a `headline` puts it into the chart.
 * `inChromium` runs it there too. `scales` are the two sizes that show its growth, and `hasRows` runs it with both kinds
 * of id. `constant` names the sides whose time must not grow. The side named `bare` is NgRx alone.
 *
 * A side is a function that sets one sample up, and returns:
 * - `run`, which is timed, and `check`, which gets its result and throws unless the work was done;
 * - `operations`, if the figure is for one of many that `run` makes.
 */
export const lines = {
  ...withRows({ ...storageLines, ...historyLines, ...devtoolsLines }),
  ...reduxLines,
  ...asyncLines,
  ...withRows({ ...crudLines, ...outboxLines, ...viewLines }),
};
