// Follows a value back through the app's code. Only the part that is read is followed, so `config.pageSize` does
// not lead to the other properties of `config`. Code that cannot be taken apart counts as a whole.
import ts from 'typescript';
import type { Workspace } from '../workspace';
import { declarationSources, memberSources } from './declarations';
import { expressionSources } from './expressions';
import { argumentsOn, type Call, firstCall, type Read } from './read';

/** A loop such as `item = item.next` gives new paths for ever. After this many, a node is read as a whole. */
const MOST_PATHS = 50;

/** The first code that the value may come from, and that is `wanted`. */
export function findOrigin(
  workspace: Workspace,
  start: Read,
  wanted: (read: Read) => boolean,
): ts.Node | undefined {
  const seen = new Map<ts.Node, Read['path'][]>();
  const callers = new Map<ts.Node, Set<Call>>();

  const isFirstVisit = ({ node, path }: Read): boolean => {
    const paths = seen.get(node) ?? [];
    const isSame = (other: Read['path']): boolean =>
      other.length === path.length && other.every((step, index) => step === path[index]);
    if (paths.some(isSame)) return false;
    seen.set(node, [...paths, path]);
    return true;
  };

  const noteCaller = ({ node, path }: Read): void => {
    const call = firstCall(path);
    if (!call || !(ts.isFunctionLike(node) || ts.isClassLike(node)) || callers.get(node)?.has(call)) return;
    // Other arguments may give another result, so what has been seen is open again.
    if (callers.has(node)) seen.clear();
    callers.set(node, new Set(callers.get(node)).add(call));
  };

  const open = [start];
  for (let read = open.pop(); read; read = open.pop()) {
    if (read.path.length && (seen.get(read.node)?.length ?? 0) >= MOST_PATHS) {
      open.push({ node: read.node, path: [] }, ...argumentsOn(read.path));
      continue;
    }
    noteCaller(read);
    if (!isFirstVisit(read)) continue;
    if (wanted(read)) return read.node;
    const sources = declarationSources(workspace, read, callers) ?? expressionSources(workspace, read);
    open.push(...[...sources, ...memberSources(workspace, read)].reverse());
  }
  return undefined;
}
