// Says where the result comes from, for the functions of Angular, NgRx and JavaScript that keep a value's shape.
import ts from 'typescript';
import { MEMBER_KINDS, membersAddedBy } from '../stores';
import { findAll, packageNameOf, providersOf, symbolOf } from '../syntax';
import type { Workspace } from '../workspace';
import { afterCall, type Call, type Read, readsOf } from './read';

const PASSES_ON = new Set([
  ...['freeze', 'assign', 'structuredClone', 'signal', 'computed', 'signalState'],
  ...['signalStore', 'signalStoreFeature', 'withState', 'withComputed', 'withProps', 'withMethods'],
]);
const RECIPES = ['useValue', 'useFactory', 'useClass', 'useExisting'];

/** `undefined` for any other call. */
export function knownCallSources(workspace: Workspace, call: Call, path: Read['path']): Read[] | undefined {
  const name = packageNameOf(workspace, call.expression) ?? '';
  const given = call.arguments ?? ([] as readonly ts.Expression[]);
  if (PASSES_ON.has(name)) return readsOf(given, path);
  if (name === 'InjectionToken') return readsOf([given[1]], ['factory', ...path]);
  if (name === 'inject' && given[0]) return injectedSources(workspace, given[0], path);
  if (name === 'withHooks') return readsOf(patchesIn(workspace, call), afterCall(path));
  if (name === 'asReadonly' && ts.isPropertyAccessExpression(call.expression)) {
    return readsOf([call.expression.expression], path);
  }
  return name && isFeatureWithout(workspace, call, path) ? [] : undefined;
}

/** Whether this is a store's feature that does not add the member that is read. */
function isFeatureWithout({ checker }: Workspace, call: Call, [member]: Read['path']): boolean {
  const type = checker.getTypeAtLocation(call);
  return (
    typeof member === 'string' &&
    type.aliasSymbol?.name === 'SignalStoreFeature' &&
    MEMBER_KINDS.every((kind) => membersAddedBy(checker, type, kind).every(({ name }) => name !== member))
  );
}

/** The token or class itself, and each provider of it. */
function injectedSources(workspace: Workspace, token: ts.Expression, path: Read['path']): Read[] {
  const symbol = symbolOf(workspace, token);
  const providers = symbol ? providersOf(workspace, symbol) : [];
  return [...readsOf([token], path), ...RECIPES.flatMap((recipe) => readsOf(providers, [recipe, ...path]))];
}

/** What a store's hooks write, which may happen before another store reads it. */
function patchesIn(workspace: Workspace, hooks: Call): ts.Expression[] {
  return findAll(hooks, ts.isCallExpression)
    .filter(({ expression }) => /^(patch|update)State$/.test(packageNameOf(workspace, expression) ?? ''))
    .flatMap((patch) => patch.arguments.slice(1));
}
