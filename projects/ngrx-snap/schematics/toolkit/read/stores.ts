// Finds what each store is made of, through the app's own features, so that features which affect each other can
// be judged together.
import ts from 'typescript';
import { callOf, findAll, packageNameOf, symbolOf } from './syntax';
import type { Workspace } from './workspace';

/** A name from a package that a store's features mention, or an `onInit` hook. */
export interface Part {
  readonly name: string;
  readonly node: ts.Node;
  /** The call of `signalStore`. */
  readonly store: ts.CallExpression;
}

export const MEMBER_KINDS = ['state', 'props', 'methods'] as const;
type MemberKind = (typeof MEMBER_KINDS)[number];

/** The parts of each `signalStore` call, in the order of its features. */
export function findStores(workspace: Workspace): Part[][] {
  const isStore = (node: ts.Node): node is ts.CallExpression =>
    ts.isCallExpression(node) && packageNameOf(workspace, node.expression) === 'signalStore';

  const partsOf = (store: ts.CallExpression): Part[] => {
    const parts: Part[] = [];
    const followed = new Set<ts.Node>();
    const visit = (node: ts.Node): void => {
      // Another store, which this one injects, has parts of its own.
      if (isStore(node) || ts.isTypeNode(node)) return;
      if (ts.isIdentifier(node)) visitName(node);
      ts.forEachChild(node, visit);
    };
    const visitName = (node: ts.Identifier): void => {
      const name = node.text === 'onInit' ? node.text : packageNameOf(workspace, node);
      const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
      if (name) return void parts.push({ name, node: isMember ? node.parent : node, store });

      const declaration = symbolOf(workspace, node)?.valueDeclaration;
      if (!declaration || followed.has(declaration) || !mayHoldFeature(declaration)) return;
      followed.add(declaration);
      // An overloaded function has its body in its last declaration.
      symbolOf(workspace, node)?.declarations?.forEach(visit);
    };
    store.arguments.forEach(visit);
    return parts;
  };

  return workspace.files
    .filter(({ text }) => text.includes('signalStore'))
    .flatMap((file) => findAll(file, isStore))
    .map(partsOf);
}

/** The slices, props or methods that a store's features add, private ones too. */
export function membersOf({ checker }: Workspace, store: ts.CallExpression, kind: MemberKind): ts.Symbol[] {
  return (checker.getResolvedSignature(store)?.parameters ?? []).flatMap((parameter) =>
    membersAddedBy(checker, checker.getTypeOfSymbol(parameter), kind),
  );
}

/** A feature has the type `SignalStoreFeature<Input, Output>`. */
export function membersAddedBy(checker: ts.TypeChecker, feature: ts.Type, kind: MemberKind): ts.Symbol[] {
  const members = feature.aliasTypeArguments?.[1]?.getProperty(kind);
  return members ? checker.getTypeOfSymbol(members).getProperties() : [];
}

function mayHoldFeature(declaration: ts.Declaration): boolean {
  return (
    ts.isVariableDeclaration(declaration) ||
    ts.isFunctionDeclaration(declaration) ||
    ts.isPropertyAssignment(declaration) ||
    ts.isExportAssignment(declaration) ||
    (ts.isMethodDeclaration(declaration) && ts.isObjectLiteralExpression(declaration.parent)) ||
    !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Static)
  );
}

/** The call of `signalStore` or `signalStoreFeature` that has this feature as an argument. */
export function featureListOf(workspace: Workspace, feature: ts.Node): ts.CallExpression | undefined {
  const { parent } = feature;
  if (!ts.isCallExpression(parent) || callOf(feature)) return undefined;
  return /^signalStore(Feature)?$/.test(packageNameOf(workspace, parent.expression) ?? '')
    ? parent
    : undefined;
}
