import type { Rule } from '@angular-devkit/schematics';
import { migrate } from './toolkit/migrate';
import { readWorkspace, writeWorkspace } from './toolkit/read/files';
import { report } from './toolkit/report';

/** Rewrites what imports ngrx-toolkit to ngrx-snap, where that is safe, and lists what stays. */
export function fromToolkit(): Rule {
  return (tree, { logger }) => {
    const before = readWorkspace(tree);
    const migration = migrate(before);
    writeWorkspace(tree, { before, after: migration.workspace });

    const { summary, staying, toCheck } = report(migration);
    logger.info(summary);
    if (staying) logger.warn(staying);
    if (toCheck) logger.warn(toCheck);
  };
}
