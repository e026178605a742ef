// Moves features over until none is left that can move. The last look at the workspace is the one that a second
// run would take, so a second run changes nothing, and the lines in the report are those of the new text.
import { type Holds, findHolds } from './decide/find-holds';
import { firstNewError } from './decide/new-errors';
import { findUses, type Use } from './read/uses';
import type { Workspace } from './read/workspace';
import { COUNTERPARTS, type Feature } from './toolkit-exports';
import { renameMembers } from './write/rename-members';
import { rewriteUses } from './write/rewrite-uses';

export interface Migration {
  readonly workspace: Workspace;
  readonly moved: ReadonlySet<Feature>;
  /** Each use of the toolkit that is left, with the reason. */
  readonly staying: Holds;
}

const featureOf = ({ name }: Use): Feature => COUNTERPARTS.get(name)?.feature as Feature;

export function migrate(start: Workspace): Migration {
  const moved = new Set<Feature>();
  const failures = new Map<Feature, { workspace: Workspace; reason: string }>();
  let workspace = start;
  // One type check serves all features, unless it fails: then each is tried alone, to find the one to blame.
  let batchSize = Infinity;

  for (;;) {
    const uses = findUses(workspace);
    const staying = findHolds(workspace, uses);
    const movable = uses.filter((use) => !staying.has(use));
    const open = [...new Set(movable.map(featureOf))].filter(
      (name) => failures.get(name)?.workspace !== workspace,
    );
    if (!open.length) {
      for (const use of movable) staying.set(use, failures.get(featureOf(use))?.reason as string);
      return { workspace, moved, staying };
    }

    const untried = open.filter((feature) => !failures.has(feature));
    const batch = (untried.length ? untried : open).slice(0, batchSize);
    const result = attempt(
      workspace,
      movable.filter((use) => batch.includes(featureOf(use))),
    );
    if (typeof result !== 'string') {
      workspace = result;
      for (const feature of batch) moved.add(feature);
    } else if (batch.length > 1) batchSize = 1;
    else failures.set(batch[0], { workspace, reason: result });
  }
}

/** Gives the rewritten workspace, or says why that would not work. */
function attempt(before: Workspace, moving: Use[]): Workspace | string {
  const rewritten = rewriteUses(before, moving);
  const after = moving.some((use) => featureOf(use) === 'storage') ? renameMembers(rewritten) : rewritten;
  if (typeof after === 'string') return after;
  const error = firstNewError({ before, after });
  return error ? `Moving it would bring a type error to ${error}` : after;
}
