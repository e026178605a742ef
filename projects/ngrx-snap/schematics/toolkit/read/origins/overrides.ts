// Says what a subclass puts in the place of a member.
import ts from 'typescript';
import { findInApp } from '../syntax';
import type { Workspace } from '../workspace';
import { type Read, readsOf } from './read';

/** Code in a base class may run on an instance of any subclass, so each override counts. */
export function overrideSources(workspace: Workspace, { node, path }: Read): Read[] {
  if (!ts.isClassElement(node) || !node.name || !ts.isIdentifier(node.name)) return [];
  const name = node.name.text;
  const overrides = findInApp(workspace, 'extends', ts.isClassLike)
    .flatMap(({ members }) => members.filter((member) => member.name?.getText() === name))
    .filter(({ parent }) =>
      workspace.checker
        .getTypeAtLocation(parent)
        .getBaseTypes()
        ?.some((base) => base.getProperty(name)?.declarations?.includes(node)),
    );
  return readsOf(overrides, path);
}
