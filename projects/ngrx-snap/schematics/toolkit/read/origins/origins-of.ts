// Follows a value back through the app's code. Only the part that is read is followed, so `config.pageSize` does
// not lead to the other properties of `config`. Code that cannot be taken apart counts as a whole.
import ts from 'typescript';
import type { Workspace } from '../workspace';
import { declarationSources, memberSources } from './declarations';
import { expressionSources } from './expressions';
import { overrideSources } from './overrides';
import { argumentFor, parametersOf } from './parameters';
import { argumentsOn, type Call, firstCall, type Read } from './read';

/** A loop such as `item = item.next` gives new paths for ever. After this many, a node is read as a whole. */
const MOST_PATHS = 50;

/**
 * All code that the value may come from. What is behind a read for which `isEnd` holds is left out.
 * `callers` has the calls that led to `start`, and gains those that are followed from there.
 */
export function* originsOf(
  workspace: Workspace,
  start: Read,
  isEnd: (read: Read) => boolean,
  callers = new Map<ts.Node, ReadonlySet<Call>>(),
): Generator<Read> {
  const seen = new Map<ts.Node, Read['path'][]>();

  const isFirstVisit = ({ node, path }: Read): boolean => {
    const paths = seen.get(node) ?? [];
    const isSame = (other: Read['path']): boolean =>
      other.length === path.length && other.every((step, index) => step === path[index]);
    if (paths.some(isSame)) return false;
    seen.set(node, [...paths, path]);
    return true;
  };

  /**
   * Records the call that led to a function or class. A parameter that was visited for an earlier call is not
   * visited again, so this gives what the new call passes for it.
   */
  const enterCall = ({ node, path }: Read): Read[] => {
    const call = firstCall(path);
    if (!call || !(ts.isFunctionLike(node) || ts.isClassLike(node))) return [];
    const known = callers.get(node);
    if (!known?.has(call)) callers.set(node, new Set(known).add(call));
    return parametersOf(node).flatMap((parameter) =>
      (seen.get(parameter) ?? []).flatMap((used) => argumentFor(call, parameter, used)),
    );
  };

  const open = [start];
  for (let read = open.pop(); read; read = open.pop()) {
    let sources: Read[] = [];
    if (read.path.length && (seen.get(read.node)?.length ?? 0) >= MOST_PATHS) {
      sources = [{ node: read.node, path: [] }, ...argumentsOn(read.path)];
    } else if (isFirstVisit(read)) {
      yield read;
      if (isEnd(read)) continue;
      sources = [
        ...enterCall(read),
        ...(declarationSources(workspace, read, callers) ?? expressionSources(workspace, read)),
        ...memberSources(workspace, read),
        ...overrideSources(workspace, read),
      ];
    }
    // A long array literal has more elements than one call of `push` can take.
    for (const source of sources.reverse()) open.push(source);
  }
}
